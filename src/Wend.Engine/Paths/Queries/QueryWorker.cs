using System.Diagnostics;
using System.Runtime.InteropServices;
using Wend.Engine.Paths.Advice;
using Wend.Engine.Paths.Closures;
using Wend.Engine.Paths.Indexes;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Product;
using Wend.Engine.Paths.Search;
using Wend.Engine.Paths.Spread;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Engine.Paths.Queries;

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
    private readonly Dictionary<int, SiteSummary> _summaries = [];
    private readonly Dictionary<int, SpreadPiece> _pieces = [];
    private readonly Dictionary<int, List<IEnumerable<NodePair>>> _pairs = [];
    private readonly HashSet<int> _begun = [];
    private AnswerRows? _rows;
    private long _exploredCount;

    public QueryWorker(
        QueryPlan plan, IReadOnlyList<Partition> partitions, CancellationToken cancellation, DerivedEnds? derived = null)
    {
        _view = GraphView.For(plan.Spec, partitions, derived);
        (_plan, _budget) = (plan, new QueryBudget(plan.Spec.Limits, cancellation));
        _results = new StageResults(plan, _view, _budget);
        _describer = new NodeDescriber(_view) { WritesFragments = plan.Spec.Fragments };
    }

    public long VisitCount => _results.VisitCount + _exploredCount;

    /// <inheritdoc cref="StageResults.Provider"/>
    public Func<string, IEnumerable<NodeId>> Provider
    {
        init => _results.Provider = value;
    }

    /// <summary>For a stage that has run.</summary>
    public IEnumerable<NodeId> EndsOf(int stage) => _results.EndsOf(stage).Nodes;

    /// <summary>For a stage whose pairs were left with the workers: those that end here.</summary>
    public IEnumerable<NodePair> PairsOf(int stage) => _pairs.TryGetValue(stage, out var given)
        ? given.SelectMany(pairs => pairs)
        : _pieces.GetValueOrDefault(stage)?.Pairs ?? [];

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
            Summarise summarise => Summarise(summarise),
            EnterSummary enter => Enter(enter),
            Export export => Export(export),
            KeepPairs keep => Keep(keep),
            ISpreadRequest spread => _pieces[spread.Stage].Handle(request),
            SetCompared compared => Keep(compared),
            CountAnswer => new Counted(_results.CountEndsOf(_plan.AnswerStage)),
            ListEnds => new Fields(Packing.Pack<NodeId>([.. EndsOf(_plan.AnswerStage)])),
            CountPairs pairs => new Counted(
                SparsePairs.TryCount(() => _results.StepperOf(pairs.Stage), _results.SeedsOf(pairs.Stage), _budget) ?? -1),
            Analyse => Report(),
            NextRows when _pieces.TryGetValue(_plan.AnswerStage, out var piece) => piece.Handle(request),
            NextRows next => (_rows ??= NodeRows.Of(_results.EndsOf(_plan.AnswerStage), _view, _describer)).Next(next.MostRows),
            Describe describe => _describer.Describe(Packing.Unpack<NodeId>(describe.Nodes), describe.Wanted),
            _ => throw new UnreachableException(),
        };
        return reply with { VisitCount = VisitCount };
    }

    private Analysed Report()
    {
        _results.NoteSearches(_view.Analysis!);
        return _view.Analysis!.Reply();
    }

    private Advanced Run(Advance request)
    {
        var outbox = new Outbox(request.Delivery!, _view.Layout);
        foreach (var visit in Search(request.Stage, request.Delivery!.Inbox)) outbox.ForOwnerOf(visit.Node).Put(visit);
        if (_view.IsWhole || !_begun.Add(request.Stage)) return new Advanced(null, 0) { Outbox = outbox.Take() };

        // It is held from here on, since the coordinator may count on it.
        var (summary, moveCount) = SiteSummary.Find(_results.SearchAt(request.Stage), _results.StepperOf(request.Stage));
        if (summary is not null) _summaries[request.Stage] = summary;
        return new Advanced(summary?.Id, moveCount) { Outbox = outbox.Take() };
    }

    private Summarised Summarise(Summarise request)
    {
        var (search, stepper) = (_results.SearchAt(request.Stage), _results.StepperOf(request.Stage));
        var explorer = new ProductExplorer(stepper, ProductUse.Crossings, _budget);
        var summary = SiteSummary.For(search, stepper, inputs => explorer.Explore([], inputs), _budget);
        _summaries[request.Stage] = summary;
        _exploredCount += explorer.VisitCount;

        var reply = new Summarised(Packing.Pack<Visit>(Search(request.Stage, request.Delivery!.Inbox)), summary.Id);
        if (summary.Id == request.Known) return reply;
        return summary.Origin is var (before, patch) && before == request.Known
            ? reply with { Piece = patch.Added.Packed(), Retired = Packing.Pack<int>(patch.Retired) }
            : reply with { Piece = summary.Graph.Packed() };
    }

    // All that would cross from here is among the reached vertices of the others.
    private Counted Enter(EnterSummary request)
    {
        var keys = _summaries[request.Stage].Graph.Keys;
        foreach (var vertex in Packing.Unpack<ulong>(request.ReachedBits).ToArray().Members())
        {
            if (keys[vertex].State >= 0 && _view.Owns(keys[vertex].Node)) Arrive(request.Stage, [keys[vertex]]);
        }
        return new Counted(Search(request.Stage, []).Length);
    }

    private Visit[] Search(int stage, Bucket[] inbox)
    {
        foreach (var bucket in inbox) Arrive(stage, Packing.Unpack<Visit>(bucket.Bytes));
        return _results.SearchOf(stage).Run();
    }

    private void Arrive(int stage, ReadOnlySpan<Visit> visits)
    {
        var search = _results.SearchOf(stage);
        var arrivals = _results.SearchAt(stage).IsExported ? ArrivalsOf(stage) : null;
        foreach (var visit in visits)
        {
            search.Arrive(visit);
            arrivals?.Add(visit);
        }
    }

    private Exported Export(Export request)
    {
        var graph = Explore(request.Stage);
        if (request.MostBytes < long.MaxValue) _pieces[request.Stage] = new SpreadPiece(graph, _plan.Spec, _view, _budget);
        return new Exported(graph.Bytes <= request.MostBytes ? graph.Packed() : null);
    }

    private ProductGraph Explore(int stage)
    {
        var search = _results.SearchAt(stage);
        var use = search.Purpose == SearchPurpose.Routes ? ProductUse.Routes : ProductUse.Pairs;
        var explorer = new ProductExplorer(_results.StepperOf(stage), use, _budget)
        {
            WantedEnds = search.WantedEnds is { } wanted ? _results.NodesOf(wanted) : null,
        };
        var reached = explorer.Explore(_results.SeedsOf(stage).Nodes, ArrivalsOf(stage));
        _exploredCount += explorer.VisitCount;

        // Whoever finds pairs in a whole graph summarises it in any case.
        if (use == ProductUse.Routes || _view.IsWhole) return reached;
        return Summary.Of(reached, key => key.State != ProductGraph.Interior, _budget);
    }

    private Counted Keep(KeepPairs request)
    {
        _budget.Charge(request.Size);
        var pairs = request.Pairs is null
            ? new PairFinder(Explore(request.Stage), _budget).All()
            : Packing.Unpack<NodePair>(request.Pairs).ToArray();
        (CollectionsMarshal.GetValueRefOrAddDefault(_pairs, request.Stage, out _) ??= []).Add(pairs);
        return new Counted(0);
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
