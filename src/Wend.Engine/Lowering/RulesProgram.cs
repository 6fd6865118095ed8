using Wend.Engine.Dataflow;
using Wend.Engine.Dataflow.Answers;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Engine.Lowering;

/// <summary>A query in rules. All the work and all the facts are at the workers, and the coordinator merges their rows.</summary>
internal sealed class RulesProgram(QuerySpec spec, StoredRules stored) : IQueryProgram
{
    private readonly RuleQuery _query = spec.From.IsEmpty
        ? new(spec with { Why = spec.Why && !spec.CountOnly }, stored, isLive: false)
        : throw ProblemException.BadInput("rules take no starts; name a node in the program, or with a parameter");

    public QuerySpec Spec => spec;

    public string[]? Columns =>
        _query.Question.Columns is { } columns && spec.Why ? [.. columns, "why"] : _query.Question.Columns;

    public ViewInterest Interest => ViewInterest.InEverything;

    public IEnumerable<string> LabelsSought => _query.Paths.LabelsSought;

    public QueryPlan Searches => _query.Paths;

    public IEnumerable<string> Explain() =>
    [
        .. PlanPrinter.Lines(_query.Paths),
        "rules, as rewritten:",
        .. _query.Rewritten.Where(rule => !RuleQuery.IsOutput(rule)).Select(rule => $"  {rule}"),
    ];

    public IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation)
    {
        AnswerWorker WorkerFor(RuleQuery query, Dictionary<string, EdgeMap> kept) => new(
            query,
            new FlowWorker(query.Plan, SiteDelta.Unchanged(partitions), isLive: false, spec.Limits, cancellation),
            new QueryWorker(query.Paths, partitions, cancellation),
            kept);

        if (!KeptEdges.Serve(spec, isOneWorker: partitions.Count == partitions[0].Layout.SiteCount)) return WorkerFor(_query, []);
        var (edges, work) = KeptEdges.For(spec, stored, partitions, cancellation);
        return new PreparedWorker(WorkerFor(new RuleQuery(spec, StoredRules.None, isLive: false), edges), work);
    }

    public IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) =>
        new Run(_query, team, new QueryCoordinator(_query.Paths, team, choice, cancellation));

    public IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) => new LiveAnswerWorker(
        _query.Question,
        new FlowWorker(new RuleQuery(spec, stored, isLive: true).Plan, deltasAt, isLive: true, spec.Limits, cancellation));

    public IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) => new Steps(team);

    private sealed class Run(RuleQuery query, WorkerTeam team, QueryCoordinator paths) : IQueryRun
    {
        private readonly FlowCoordinator _rules = new(team);

        public QueryOutcome? Outcome { get; private set; }

        public async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> RunAsync()
        {
            var (spec, warnings, rowCount) = (query.Spec, await paths.SurveyAsync(), 0L);
            var pairs = query.Searched.Find(searched => searched.HasPairs)?.Stage;
            if (pairs is { } counted && spec is { CountOnly: true, IsSet: false })
            {
                Outcome = await paths.OutcomeOfAsync(await paths.CountAsync(counted), warnings);
                yield break;
            }
            await paths.RunStagesAsync();
            var shares = pairs is { } listed ? team.Distribute(paths.PairsOf(listed).All(), pair => pair.End) : null;
            await team.AskEachAsync<Counted>(worker => shares is null ? null : new GivePairs(shares[worker]));
            await _rules.StepAsync(version: 0);
            if (spec.CountOnly)
            {
                rowCount = Math.Min(spec.Limit, (await team.AskAllAsync(new CountAnswer())).Sum(reply => reply.Count));
            }
            else
            {
                await foreach (var page in new MergedRows(team, spec.Limit).PagesAsync())
                {
                    rowCount += page.Count;
                    yield return page;
                }
            }
            var outcome = await paths.OutcomeOfAsync(rowCount, warnings);
            Outcome = outcome with { Rounds = outcome.Rounds + _rules.RoundCount };
        }
    }

    private sealed class Steps(WorkerTeam team) : IViewSteps
    {
        public async Task<StepOutcome?> StepAsync(long version) =>
            await new FlowCoordinator(team).StepAsync(version) ? StepOutcome.Of(await team.AskAllAsync(new EndRules())) : null;
    }
}
