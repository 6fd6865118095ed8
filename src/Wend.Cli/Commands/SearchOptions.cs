using System.CommandLine;
using Wend.Client;
using Wend.Schemas.Nearness;

namespace Wend.Cli.Commands;

/// <summary>The options of a search by nearness.</summary>
internal sealed class SearchOptions(Command command)
{
    private readonly Option<string?> _find =
        command.AddOption<string?>("--find", "PATH", "In a search, give only this path's ends");
    private readonly Option<int?> _within = command.AddNumber(
        "--within", "N", $"In a search, how far each word may be [default: {NearnessQuery.UsualWithin}]",
        NearnessQuery.MostWithin);
    private readonly Option<SearchBy?> _by =
        command.AddChoice<SearchBy>("--by", "In a search, measure between nodes, or between documents by links [default: nodes]");

    public Query AddTo(Query query, ParseResult parsed) => query with
    {
        Find = parsed.GetValue(_find),
        Within = parsed.GetValue(_within),
        By = parsed.GetValue(_by) ?? SearchBy.Nodes,
    };
}
