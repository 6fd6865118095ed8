using Wend.Engine.Advice;
using Wend.Engine.Indexes;
using Wend.Engine.Planning;
using Wend.Engine.Product;
using Wend.Engine.Rows;
using Wend.Engine.Search;
using Wend.Engine.Select;
using Wend.Graph;

namespace Wend.Engine.Protocol;

/// <summary>
/// The sites' side of one query: a function from a request to its reply, over partitions that never change.
/// A worker serves one site, or several that share a process. It takes one request at a time.
/// </summary>
internal sealed class QueryWorker : IWorker
{
    private readonly QueryPlan _plan;
    private readonly GraphView _view;
    private readonly QueryBudget _budget;
    private readonly StageResults _results;
    private readonly NodeDescriber _describer;

    // For the stages that are exported: where other sites entered this worker's part of the product graph.
    private readonly Dictionary<int, HashSet<Visit>> _arrivals = [];
    private AnswerRows? _rows;
    private AtomTables? _atoms;
    private long _exploredCount;

    public QueryWorker(
        QueryPlan plan, IReadOnlyList<Partition> partitions, CancellationToken cancellation, DerivedEnds? derived = null)
    {
        _view = GraphView.For(plan.Spec, partitions, derived);
        (_plan, _budget) = (plan, new QueryBudget(plan.Spec.Limits, cancellation));
        _results = new StageResults(plan, _view, _budget);
        _describer = new NodeDescriber(_view);
    }

    public long VisitCount => _results.VisitCount + _exploredCount + (_atoms?.VisitCount ?? 0);

    /// <summary>For a stage that has run.</summary>
    public IEnumerable<NodeId> EndsOf(int stage) => _results.EndsOf(stage).Nodes;

    public WorkReply Handle(WorkRequest request)
    {
        WorkReply reply = request switch
        {
            Survey => new Surveyed(
                [.. _plan.Names.Select(name => NodeNames.Find(_view, name).Count > 0)],
                [.. _plan.Query.SoughtLabels.Select(test => LabelAdvice.Occurs(test, _view))]),
            SuggestLabels suggest => new Suggested(LabelAdvice.Nearest(_plan.Query.SoughtLabels[suggest.SoughtLabel], _view)),
            FindNamesakes find => StartAdvice.Answer(find, _view),
            Advise advise => new Adviser(_plan, _view, advise.Effort).Answer(),
            Advance advance => Run(advance),
            Summarise summarise => Packing.Pack(Summarise(summarise.Stage)),
            Export export => Packing.Pack(Export(export.Stage)),
            SetCompared compared => Keep(compared),
            CountAnswer => new Counted(_results.CountEndsOf(_plan.AnswerStage)),
            CountPairs pairs => new Counted(
                SparsePairs.TryCount(() => _results.StepperOf(pairs.Stage), _results.SeedsOf(pairs.Stage), _budget) ?? -1),
            Analyse => Report(),
            NextRows next => (_rows ??= AnswerRows.Of(_results.EndsOf(_plan.AnswerStage), _view, _describer)).Next(next.MostRows),
            Describe describe => _describer.Describe(Packing.Unpack<NodeId>(describe.Nodes), describe.Wanted),
            _ => (_atoms ??= new AtomTables(_plan, _view, _results, _budget)).Handle(request),
        };
        return reply with { VisitCount = VisitCount };
    }

    private static bool IsTerminal(Visit key) => key.State != ProductGraph.Interior;

    private Analysed Report()
    {
        _results.NoteSearches(_view.Analysis!);
        return _view.Analysis!.Reply();
    }

    private Crossings Run(Advance advance)
    {
        var search = _results.SearchOf(advance.Stage);
        var arrivals = _results.SearchAt(advance.Stage).IsExported ? ArrivalsOf(advance.Stage) : null;
        foreach (var visit in Packing.Unpack<Visit>(advance.Visits))
        {
            search.Arrive(visit);
            arrivals?.Add(visit);
        }
        var crossings = search.Run();
        return new Crossings(advance.WantsCrossings ? Packing.Pack<Visit>(crossings) : []);
    }

    private ProductGraph Summarise(int stage)
    {
        var stepper = _results.StepperOf(stage);
        return Summary.Of(
            Explore(stage, stepper, ProductUse.Crossings, BorderInputs.Find(stepper, _budget)), IsTerminal, _budget);
    }

    private ProductGraph Export(int stage)
    {
        var use = _results.SearchAt(stage).Purpose == SearchPurpose.Routes ? ProductUse.Routes : ProductUse.Pairs;
        var reached = Explore(stage, _results.StepperOf(stage), use, ArrivalsOf(stage));

        // The coordinator summarises the whole graph in any case.
        return use == ProductUse.Routes || _view.IsWhole ? reached : Summary.Of(reached, IsTerminal, _budget);
    }

    private ProductGraph Explore(int stage, Stepper stepper, ProductUse use, HashSet<Visit> inputs)
    {
        var explorer = new ProductExplorer(stepper, use, _budget);
        var graph = explorer.Explore(_results.SeedsOf(stage), inputs);
        _exploredCount += explorer.VisitCount;
        return graph;
    }

    private Counted Keep(SetCompared compared)
    {
        NodeId[] nodes = [.. Packing.Unpack<NodeId>(compared.Nodes)];
        _results.SetCompared(compared.Stage, nodes);
        return new Counted(nodes.Length);
    }

    private HashSet<Visit> ArrivalsOf(int stage) =>
        _arrivals.TryGetValue(stage, out var arrivals) ? arrivals : _arrivals[stage] = [];
}
