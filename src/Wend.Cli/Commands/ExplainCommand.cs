using System.CommandLine;
using Wend.Cluster.Reading;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Graph;

namespace Wend.Cli.Commands;

internal sealed class ExplainCommand : ExampleCommand
{
    private readonly Terminal _terminal;
    private readonly QueryOptions _query;
    private readonly DatabaseOptions _database;
    private readonly LimitOptions _limits;

    public ExplainCommand(Terminal terminal)
        : base(
            "explain", "Show a query's plan, automata and strategy without running it.", "wend explain '(_*.a.@href=>)*[html]'")
    {
        _terminal = terminal;
        _query = new QueryOptions(this);
        _database = new DatabaseOptions(this, mayCreate: true);
        _ = new FileOptions(this);
        _limits = new LimitOptions(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var plan = Compiler.Compile(QueryRunner.SpecOf(_query.Read(parsed), _limits.Read(parsed)));
        var sites = await SitesByProcessAsync(parsed, cancellation);
        var choice = StrategyChoice.For(plan.Spec.Strategy, sites);
        foreach (var line in plan.Explain()) _terminal.Print(line);
        _terminal.Print(
            $"strategy: {choice.First.ToString().ToLowerInvariant()}, {sites.Sum(own => own.Length)} sites ({choice.Reason})");
    }

    // The plan depends on the query alone, so only a database that is named is asked where its sites are.
    private async Task<int[][]> SitesByProcessAsync(ParseResult parsed, CancellationToken cancellation)
    {
        if (_query.Paths(parsed).Length > 0 || !_database.IsNamed(parsed))
        {
            return [[.. Enumerable.Range(0, _database.Settings(parsed).Sites ?? SiteLayout.UsualSites)]];
        }
        await using var database = await _database.OpenAsync(parsed, cancellation);
        return [.. (await database.DescribeAsync(cancellation)).Sites.GroupBy(
            site => site.Member, site => site.Site, (_, own) => own.ToArray())];
    }
}
