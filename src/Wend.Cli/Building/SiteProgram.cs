using Wend.Client;
using Wend.Cluster.Reading;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.Paths;
using Wend.Languages.Rules;
using Wend.Local;

namespace Wend.Cli.Building;

/// <summary>The rules that a site is built by, as their file has them now.</summary>
internal sealed class SiteProgram
{
    private const string UsualName = "query";

    private readonly QueryText _text;

    /// <exception cref="ProblemException">They are malformed.</exception>
    public SiteProgram(string path, IReadOnlyDictionary<string, object> parameters, Limits limits)
    {
        Query = new Query(TextFile.Read(path))
        {
            Language = QueryLanguage.Rules,
            Objects = QueryObjects.Pages,
            Parameters = parameters,
        };
        var spec = QueryRunner.SpecOf(Query, limits);
        _text = new QueryText(spec.Text, limits) { Name = path, Parameters = spec.Parameters, HasComments = true };
        try
        {
            Programs.Compile(spec);
        }
        catch (ProblemException problem) when (problem.Message.StartsWith(UsualName + ":", StringComparison.Ordinal))
        {
            throw new ProblemException(problem.Kind, path + problem.Message[UsualName.Length..]);
        }
    }

    public Query Query { get; }

    /// <summary>An error with a caret at the rule whose head fits a page's name best.</summary>
    public ProblemException Refusal(string page, string complaint)
    {
        static IEnumerable<string> TextsIn(Expression value) =>
            value is Fixed constant ? [constant.Value.Text] : (value as Applied)?.Arguments.SelectMany(TextsIn) ?? [];

        _text.Offset = 0;
        var rules = new RuleParser(_text, new PathParser(_text, Query.Prefixes), new FreshNames()).ParseProgram();
        var goal = rules.First(rule => rule.Head is null);
        var predicates = goal.Body.Select(asked => (asked.Subject as Applied)?.Function).ToHashSet();
        var names = rules.Where(rule => rule.Head is { Arguments: [_, ..] } head && predicates.Contains(head.Function))
            .Select(rule => rule.Head!.Arguments[0])
            .Where(name => name is Fixed whole ? whole.Value.Text == page : TextsIn(name).All(page.Contains));
        return _text.Error(complaint, names.MaxBy(name => TextsIn(name).Sum(text => text.Length))?.Offset ?? goal.Offset);
    }
}
