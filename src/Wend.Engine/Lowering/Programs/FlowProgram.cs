using System.Collections.Concurrent;
using Wend.Engine.Dataflow;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Lowering.Outputs;
using Wend.Engine.Lowering.Rules;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Programs;

/// <summary>Asks whether any of a query's steps could follow one of the edges between a worker's graph nodes.</summary>
internal sealed record InspectLabels(long Version) : WorkRequest<LabelsInspected>;

internal sealed record LabelsInspected(bool FollowsGraphEdges) : WorkReply;

/// <summary>Tells a worker that some step could, here or elsewhere. Until then it plans for none.</summary>
internal sealed record ExpectGraphEdges : WorkRequest<Counted>;

/// <summary>
/// A query that runs on the dataflow. A path that stays in its document needs no message, so the plan depends on whether the data
/// has graph edges with any of the query's labels. The workers are asked that first.
/// </summary>
internal sealed class FlowProgram(QuerySpec spec, IFlowQuery query, StoredRules stored) : ISearchingProgram
{
    private readonly ConcurrentDictionary<PlanSetting, RulePlan> _plans = [];

    public QuerySpec Spec => spec;

    public string[]? Columns => query.Columns;

    public IFlowQuery Query => query;

    public Attachments Attached { get; init; } = Attachments.None;

    // A version that has stored programs touches all their predicates and labels.
    public ViewInterest Interest => query.Borrowed.Any()
        ? ViewInterest.InEverything
        : Interests.Of(LivePlan(followsGraphEdges: false)).And(Interests.Of(LivePlan(followsGraphEdges: true)))
            .And(new([.. query.Mentions.SoughtLabels]));

    public QueryPlan Searches => UsualPlan.Paths;

    private RulePlan UsualPlan => PlanFor(SettingOf(isAlone: true, followsGraphEdges: false));

    public IEnumerable<string> Explain() =>
    [
        .. PlanPrinter.Lines(Searches),
        "rules, as they run on documents in one process:",
        .. UsualPlan.Rules.Select(rule => $"  {rule}"),
        .. UsualPlan.Rules.OfType<OutsideRule>()
            .Select(rule => $"  SQL for {rule.Head.Predicate}: {Attached[rule.Table.Database].SqlFor(rule.Table, rule.Given)}"),
        .. query.Borrowed.Select(predicate => $"  {predicate} has no rule here, so a stored program must define it"),
    ];

    public IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new Worker(this, SiteDelta.Unchanged(partitions), followsGraphEdges =>
        {
            var setting = SettingOf(isAlone: partitions.Count == partitions[0].Layout.SiteCount, followsGraphEdges);
            var (edges, work) = setting.HasKeptEdges ? KeptEdges.For(spec, stored, partitions, cancellation) : ([], 0);
            return new PreparedWorker(new AnswerWorker(PlanFor(setting), partitions, edges, cancellation), work);
        });

    public IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) => new DeferredRun(async () =>
        new FlowRun(PlanFor(SettingOf(team.Count == 1, await AgreeAsync(team, version: 0))), team, choice, cancellation));

    public IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) => new Worker(
        this, deltasAt, followsGraphEdges => new LiveAnswerWorker(LivePlan(followsGraphEdges), deltasAt, cancellation));

    public IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) =>
        new DeferredSteps(async version => new FlowSteps(LivePlan(await AgreeAsync(team, version)), team));

    private static async Task<bool> AgreeAsync(WorkerTeam team, long version)
    {
        var follows = (await team.AskAllAsync(new InspectLabels(version))).Exists(reply => reply.FollowsGraphEdges);
        if (follows) await team.AskAllAsync(new ExpectGraphEdges());
        return follows;
    }

    private PlanSetting SettingOf(bool isAlone, bool followsGraphEdges) =>
        new(spec, IsLive: false, isAlone, followsGraphEdges)
        {
            HasKeptEdges = KeptEdges.Serve(spec, isAlone),
            Attached = Attached,
        };

    private RulePlan LivePlan(bool followsGraphEdges) => PlanFor(new(spec, IsLive: true, IsAlone: false, followsGraphEdges));

    private RulePlan PlanFor(PlanSetting setting) =>
        _plans.GetOrAdd(setting, _ => new RulePlan(query.Lower(setting), [Results.Rows], query.Mentions));

    // The labels of stored programs are not known here, so they are taken to match.
    private bool FollowsGraphEdges(Partition site)
    {
        if (site.NodeIdBound == 0) return false;
        if (!spec.DerivedLabels.IsEmpty || query.Borrowed.Any()) return true;

        var steps = query.Mentions.Written.SelectMany(path => path.AllSteps()).OfType<EdgeStep>();
        LabelTest[] tests = [.. steps.Select(step => step.Test).Union(query.Mentions.SoughtLabels)];
        return Enumerable.Range(0, site.Labels.Count).Select(number => site.Labels[number])
            .Any(label => label.Kind == LabelKind.Predicate && Array.Exists(tests, test => test.Matches(label)));
    }

    private sealed class Worker(FlowProgram program, Func<long, SiteDelta[]> deltasAt, Func<bool, IWorker> create) : IWorker
    {
        private bool _expectsGraphEdges;
        private IWorker? _inner;

        public WorkReply Handle(WorkRequest request)
        {
            switch (request)
            {
                case InspectLabels inspect:
                    return new LabelsInspected(Follows(inspect.Version));
                case ExpectGraphEdges:
                    _expectsGraphEdges = true;
                    return new Counted(0);

                // The view is then computed again, with another plan.
                case BeginFlow step when !_expectsGraphEdges && _inner is LiveAnswerWorker && Follows(step.Version):
                    return FlowBegun.GivenUp;
                default:
                    return (_inner ??= create(_expectsGraphEdges)).Handle(request);
            }
        }

        private bool Follows(long version) => Array.Exists(deltasAt(version), delta => program.FollowsGraphEdges(delta.After));
    }
}
