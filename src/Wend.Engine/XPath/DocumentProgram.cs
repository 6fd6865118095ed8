using Wend.Engine.Paths.Advice;
using Wend.Engine.Paths.Indexes;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.XPath.Direct;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Languages.Paths;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath;

/// <summary>XPath or XSLT. Each document is answered on its own, at its site, so the coordinator only merges rows.</summary>
internal sealed class DocumentProgram(QuerySpec spec, Func<QueryBudget, IndexedStarts?, IDocumentQuery> create, string method)
    : IQueryProgram
{
    public QuerySpec Spec => spec;

    public string[]? Columns { get; private init; } = ["source", "value"];

    public ViewInterest Interest =>
        Tree is not null && FastPath.GatesOf(Tree) is { } gates ? InterestOf(gates) : ViewInterest.InEverything;

    public IReadOnlyList<NameTest> ElementNames { get; private init; } = [];

    /// <summary>The query, if it is on the fast path.</summary>
    public XPathTerm? Tree { get; private init; }

    /// <summary>The paths whose heads summaries can answer.</summary>
    public SplitPath[] SplitPaths { get; private init; } = [];

    public static DocumentProgram OfXPath(QuerySpec spec)
    {
        var query = new XPathParser(spec.Read(), spec.Prefixes).Parse();
        if (FastPath.ObstacleIn(query.Tree) is { } obstacle)
        {
            var givesNodes = new LibraryEvaluator(query, spec, new QueryBudget(spec.Limits, default)).GivesNodes;
            var method = $"XPath, by the general evaluator, since it has {obstacle}";
            return new DocumentProgram(spec, (budget, _) => new LibraryEvaluator(query, spec, budget), method)
            {
                Columns = ColumnsOf(givesNodes),
                ElementNames = query.ElementNames,
            };
        }
        return new(spec, (budget, starts) => new DirectEvaluator(query.Tree, budget, starts), "XPath, by the fast path")
        {
            Columns = ColumnsOf(givesNodes: query.Tree.Type == XPathType.Nodes),
            ElementNames = query.ElementNames,
            Tree = query.Tree,
            SplitPaths = spec.From.IsEmpty ? [.. SplitPath.AllIn(query.Tree, spec.Limits)] : [],
        };
    }

    public static DocumentProgram OfStylesheet(QuerySpec spec)
    {
        var compiled = new CompiledStylesheet(spec);
        return new DocumentProgram(spec, (budget, _) => new Stylesheet(compiled, spec, budget), "XSLT");
    }

    public IEnumerable<string> Explain()
    {
        var indexed = SplitPaths switch
        {
            [] => "",
            [{ Rest: [] } only] when ReferenceEquals(only.Whole, Tree) => ", unless a path summary answers for it",
            _ => ", starting from the nodes that a path summary finds",
        };
        return [$"{method}; each document on its own, at its site{indexed}"];
    }

    public IDocumentQuery NewQuery(QueryBudget budget, IndexedStarts? starts) => create(budget, starts);

    public IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new DocumentWorker(this, GraphView.For(spec, partitions), new QueryBudget(spec.Limits, cancellation));

    public IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) =>
        new Run(this, team, choice);

    public IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        new DocumentViewWorker(this, NewQuery(new QueryBudget(spec.Limits, cancellation), starts: null), deltasAt);

    public IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) => new Steps(team);

    private static string[] ColumnsOf(bool givesNodes) => [givesNodes ? "node" : "source", "value"];

    // A document gives rows only if it has an element name of each step of some gate.
    private static ViewInterest InterestOf(LocationPath[] gates)
    {
        var needed =
            Array.ConvertAll(gates, path => path.Steps.LastOrDefault(step => step.IsNamedInFull && !step.IsOfAttributes));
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
