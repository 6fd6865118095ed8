using Wend.Engine.Paths.Advice;
using Wend.Engine.Paths.Indexes;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Languages.Paths;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath;

/// <summary>XPath or XSLT. Each document is answered on its own, at its site, so the coordinator only merges rows.</summary>
internal sealed class DocumentProgram(QuerySpec spec, Func<QueryBudget, IDocumentQuery> create, string method) : IQueryProgram
{
    public QuerySpec Spec => spec;

    public string[]? Columns { get; private init; } = ["source", "value"];

    public ViewInterest Interest { get; private init; } = ViewInterest.InEverything;

    public IReadOnlyList<NameTest> ElementNames { get; private init; } = [];

    /// <summary>The query, if summaries can answer it.</summary>
    public Twig? Twig { get; private init; }

    public static DocumentProgram OfXPath(QuerySpec spec)
    {
        var query = new XPathParser(spec.Read(), spec.Prefixes).Parse();
        var obstacle = FastPath.ObstacleIn(query.Tree);
        var givesNodes = obstacle is null
            ? query.Tree is not CallTerm
            : new LibraryEvaluator(query, spec, new QueryBudget(spec.Limits, default)).GivesNodes;
        return new DocumentProgram(
            spec,
            budget => obstacle is null ? new DirectEvaluator(query.Tree, budget) : new LibraryEvaluator(query, spec, budget),
            obstacle is null ? "XPath, by the fast path" : $"XPath, by the general evaluator, since it has {obstacle}")
        {
            Columns = [givesNodes ? "node" : "source", "value"],
            Twig = obstacle is null && spec.From.IsEmpty ? new XPathTwigs(spec.Limits).OfQuery(query.Tree) : null,
            ElementNames = query.ElementNames,
            Interest = givesNodes && obstacle is null ? InterestOf(query.Tree) : ViewInterest.InEverything,
        };
    }

    public static DocumentProgram OfStylesheet(QuerySpec spec)
    {
        var compiled = new CompiledStylesheet(spec);
        return new DocumentProgram(spec, budget => new Stylesheet(compiled, spec, budget), "XSLT");
    }

    public IEnumerable<string> Explain() =>
        [$"{method}; each document on its own, at its site{(Twig is null ? "" : ", unless a path summary answers for it")}"];

    public IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new DocumentWorker(this, create, GraphView.For(spec, partitions), new QueryBudget(spec.Limits, cancellation));

    public IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) =>
        new Run(this, team, choice);

    public IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        new DocumentViewWorker(this, create(new QueryBudget(spec.Limits, cancellation)), deltasAt);

    public IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) => new Steps(team);

    // A document gives rows only if it has an element name of each step of some path.
    private static ViewInterest InterestOf(XPathTerm tree)
    {
        var needed = FastPath.PathsOf(tree).Select(path => path.Steps
            .LastOrDefault(step =>
                step is { Test: NodeTest.Name, Axis: not Axis.Attribute } && step.Names.All(name => name.Local is not null)))
            .ToList();
        return needed.Contains(null)
            ? ViewInterest.InEverything
            : new ViewInterest([.. needed.SelectMany(step => step!.Names, (_, name) => new NamedLabel(name.Local!))]);
    }

    private sealed class Run(DocumentProgram program, WorkerTeam team, StrategyChoice choice) : IQueryRun
    {
        public QueryOutcome? Outcome { get; private set; }

        public async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> RunAsync()
        {
            var (spec, surveys) = (program.Spec, await team.AskAllAsync(new SurveyNames()));
            var rowCount = spec.CountOnly
                ? Math.Min(spec.Limit, (await team.AskAllAsync(new CountAnswer())).Sum(counted => counted.Count))
                : 0;
            if (!spec.CountOnly)
            {
                await foreach (var page in new MergedRows(team, spec.Limit).PagesAsync())
                {
                    rowCount += page.Count;
                    yield return page;
                }
            }

            var absentStarts = spec.From.Where((_, start) => !surveys.Exists(survey => survey.HasStart[start]));
            string[] warnings =
            [
                .. await StartAdvice.WarningsAsync([.. absentStarts], team),
                .. program.ElementNames
                    .Select((name, at) => Advise(name, [.. surveys.SelectMany(survey => survey.Namespaces[at])]))
                    .OfType<string>(),
            ];
            Outcome = new QueryOutcome(rowCount, choice.First, 1, team.MessageCount, team.ByteCount, team.VisitCount, warnings)
            {
                Analysis = await Analysis.LinesAsync(spec, team),
            };
        }

        private static string? Advise(NameTest name, string[] spaces) => spaces.Order(StringComparer.Ordinal).ToArray() switch
        {
            _ when spaces.Contains(name.Namespace) => null,
            [] => $"the element {name.Local} occurs nowhere in the data",
            ["", ..] => $"the element {name.Local} is in no namespace; write it without a prefix",
            [var space, ..] =>
                $"the element {name.Local} is in the namespace {space}; give --prefix n={space} and write n:{name.Local}",
        };
    }

    private sealed class Steps(WorkerTeam team) : IViewSteps
    {
        public async Task<StepOutcome?> StepAsync(long version) =>
            StepOutcome.Of(await team.AskAllAsync(new StepDocuments(version)));
    }
}
