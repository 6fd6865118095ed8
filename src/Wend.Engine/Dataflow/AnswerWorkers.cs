using System.Diagnostics;
using Wend.Engine.Dataflow.Answers;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Engine.Dataflow;

/// <summary>The sites' side of a query: a flow, and the path engine's worker for its leaves.</summary>
internal sealed class AnswerWorker : IWorker
{
    private readonly RulePlan _plan;
    private readonly FlowWorker _flow;
    private readonly QueryWorker _paths;
    private readonly IReadOnlyDictionary<string, EdgeMap> _kept;

    /// <param name="plan">The plan.</param>
    /// <param name="partitions">The data.</param>
    /// <param name="kept">The derived edges of each label, if the plan has them kept.</param>
    /// <param name="cancellation">Stops it.</param>
    public AnswerWorker(
        RulePlan plan, IReadOnlyList<Partition> partitions, IReadOnlyDictionary<string, EdgeMap> kept,
        CancellationToken cancellation)
    {
        (_plan, _kept) = (plan, kept);
        _paths = new QueryWorker(plan.Paths, partitions, cancellation, (step, node) => kept[step.Label].From(node, step.Backward))
        {
            Provider = NodesOf,
        };
        _flow = new FlowWorker(plan, SiteDelta.Unchanged(partitions), cancellation)
        {
            EndsOf = stage => new FoundNodes(_paths.EndsOf(stage)),
        };
    }

    public WorkReply Handle(WorkRequest request)
    {
        var reply = _flow.TryHandle(request) ?? request switch
        {
            CountAnswer => new Counted(_flow.Flow.Rows.Count),
            NextRows next => ((QueryRows)_flow.Flow.Rows).Next(next.MostRows),
            _ => _paths.Handle(request),
        };
        if (request is BeginFlow) GiveInputs();
        return reply with { VisitCount = _flow.Work + _paths.VisitCount };
    }

    private void GiveInputs()
    {
        foreach (var (label, edges) in _kept) _flow.Flow.Inputs[Inputs.EdgesOf(label)] = _ => edges.Pairs;
        foreach (var leaf in _plan.Leaves.Where(leaf => leaf.HasPairs))
        {
            _flow.Flow.Inputs[leaf.Predicate] = _ => _paths.PairsOf(leaf.Stage).Select(pair => (pair.Start.Bits, pair.End.Bits));
        }
    }

    private IEnumerable<NodeId> NodesOf(string predicate)
    {
        var rows = _flow.Flow.RelationOf(predicate)!.Rows;
        var values = Enumerable.Range(0, rows.Count).Select(row => rows[row][0]);
        return values.Where(_flow.Flow.Step.Data.After.IsInData).Select(node => new NodeId(node));
    }

    /// <summary>A query reads only what its one step, from nothing, has added.</summary>
    private sealed class FoundNodes(IEnumerable<NodeId> nodes) : IChangingNodes
    {
        public IEnumerable<NodeId> Flipped => nodes;

        public bool Has(NodeId node, Moment moment) => throw new UnreachableException();

        public IEnumerable<NodeId> In(int source, Moment moment) => throw new UnreachableException();
    }
}

/// <summary>The sites' side of a view: a flow, and the path engine's worker for its leaves.</summary>
internal sealed class LiveAnswerWorker : IWorker
{
    private readonly FlowWorker _flow;
    private readonly ViewWorker? _paths;

    public LiveAnswerWorker(RulePlan plan, Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation)
    {
        _paths = plan.Leaves is [] ? null : new ViewWorker(plan.Paths, deltasAt, cancellation);
        _flow = new FlowWorker(plan, deltasAt, cancellation) { EndsOf = stage => _paths!.EndsOf(stage) };
    }

    public WorkReply Handle(WorkRequest request)
    {
        var reply = _flow.TryHandle(request) ?? (request is EndFlow ? End() : _paths!.Handle(request));
        return reply with { VisitCount = _flow.Work + reply.VisitCount };
    }

    private RowsStepped End()
    {
        var rows = (LiveRows)_flow.Flow.Rows;
        var (changes, searches) = (rows.TakeChanges(), (StepEnded?)_paths?.Handle(new EndStep()));
        _flow.EndStep();
        return new RowsStepped(changes, rows.Count, _flow.MemoryBytes + (searches?.MemoryBytes ?? 0))
        {
            VisitCount = searches?.VisitCount ?? 0,
        };
    }
}
