using Wend.Engine.Dataflow;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Lowering.Rules;
using Wend.Engine.Paths;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Search;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Programs;

/// <summary>
/// A path that follows derived labels. Unless those are <see cref="KeptEdges"/>, the stored rules run first at
/// each version, and leave each edge with the workers of both its ends, where the searches find it.
/// </summary>
internal sealed class DerivingProgram(PathProgram inner, StoredRules stored) : ISearchingProgram
{
    /// <summary>A node, a label's number, 1 if the edge is followed backwards, and the far end.</summary>
    private const string Edges = "$edge";

    private const int BytesPerEdge = 150;

    public QuerySpec Spec => inner.Spec;

    public string[]? Columns => inner.Columns;

    public ViewInterest Interest => inner.Interest;

    public QueryPlan Searches => inner.Searches;

    public IEnumerable<string> Explain() => inner.Explain();

    public IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation)
    {
        IWorker Over(DerivedEnds derived) => new QueryWorker(inner.Searches, partitions, cancellation, derived);
        if (KeptEdges.Serve(Spec, isOneWorker: partitions.Count == partitions[0].Layout.SiteCount))
        {
            var (kept, work) = KeptEdges.For(Spec, stored, partitions, cancellation);
            return new PreparedWorker(Over((step, node) => kept[step.Label].From(node, step.Backward)), work);
        }
        var rules = new FlowWorker(PlanOfEdges(isLive: false), SiteDelta.Unchanged(partitions), cancellation);
        return new Worker(Spec, rules, edges => Over(edges.After));
    }

    // A summary must know every way into its site, and only stored edges and links are indexed for that.
    public IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) => new DeferredRun(async () =>
    {
        if (!KeptEdges.Serve(Spec, isOneWorker: team.Count == 1)) await new FlowCoordinator(team).StepAsync(version: 0);
        return inner.NewRun(team, choice with { Strategy = Strategy.Frontier }, cancellation);
    });

    public IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) => new Worker(
        Spec,
        new FlowWorker(PlanOfEdges(isLive: true), deltasAt, cancellation),
        edges => new ViewWorker(inner.Searches, deltasAt, cancellation, edges));

    public IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) =>
        new Steps(team, inner.NewViewSteps(team, cancellation));

    private RulePlan PlanOfEdges(bool isLive)
    {
        var (fresh, labels) = (new FreshNames(), Spec.DerivedLabels);
        var ends = fresh.NextVariables(2);
        var rules =
            from label in labels.Index()
            from near in (int[])[0, 1]
            select new Rule(
                new PredicateGoal(Edges, ends[near], Fixed.Of(label.Index), Fixed.Of(near), ends[1 - near]),
                new PredicateGoal(Inputs.EdgesOf(label.Item), ends));
        var draft = new Draft(StoredRules.SettingFor(Spec.Limits, isLive), fresh)
        {
            Rules = [.. rules, .. stored.RulesFor(labels, [], fresh)],
            Distributions = { [Edges] = new Distribution.WithNode(0) },
        };
        return new RulePlan(draft, [Edges], inner.Searches.Query);
    }

    private sealed class Worker : IWorker
    {
        private readonly QuerySpec _spec;
        private readonly FlowWorker _rules;
        private readonly DerivedEdges _edges = new();
        private readonly IWorker _inner;
        private bool _hasNews;

        public Worker(QuerySpec spec, FlowWorker rules, Func<DerivedEdges, IWorker> innerOver) =>
            (_spec, _rules, _inner) = (spec, rules, innerOver(_edges));

        public WorkReply Handle(WorkRequest request)
        {
            var reply = _rules.TryHandle(request);
            if (reply is null && _hasNews) TakeEdges();
            _hasNews = reply is not null;
            reply ??= _inner.Handle(request);
            return reply is StepEnded ended
                ? ended with
                {
                    MemoryBytes = ended.MemoryBytes + _rules.MemoryBytes,
                    VisitCount = reply.VisitCount + _rules.Work,
                }
                : reply with { VisitCount = reply.VisitCount + _rules.Work };
        }

        private void TakeEdges()
        {
            var edges = _rules.Flow.RelationOf(Edges)!;
            _edges.BeginStep();
            foreach (var isAdded in (bool[])[false, true])
            {
                foreach (var number in edges.Changes(isAdded))
                {
                    var row = edges.Rows[number];
                    _rules.Flow.Workspace.Budget.Charge(isAdded ? BytesPerEdge : -BytesPerEdge);
                    var step = new DerivedStep(
                        _spec.DerivedLabels[(int)Symbols.WholeOf(row[1])], Backward: Symbols.WholeOf(row[2]) == 1);
                    _edges.Change(step, new NodeId(row[0]), new NodeId(row[3]), isAdded);
                }
            }
            if (_rules.Flow.Workspace.IsLive) _rules.EndStep();
        }
    }

    private sealed class Steps(WorkerTeam team, IViewSteps searches) : IViewSteps
    {
        public async Task<StepOutcome?> StepAsync(long version) =>
            await new FlowCoordinator(team).StepAsync(version) ? await searches.StepAsync(version) : null;
    }
}
