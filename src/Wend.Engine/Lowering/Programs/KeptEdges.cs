using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Wend.Engine.Dataflow;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Lowering.Rules;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Changes;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Programs;

/// <summary>
/// One label's derived edges, kept from query to query where one worker reads all the sites. They are derived once for as long as
/// nothing changes. After that their rules are kept running as a view's are, and each query steps them to its own version.
/// </summary>
internal sealed class KeptEdges(string label)
{
    // A site's programs are one object until one of them changes, and then all that was kept for them goes.
    private static readonly ConditionalWeakTable<ImmutableDictionary<string, string>, ConcurrentDictionary<string, KeptEdges>>
        ByPrograms = [];

    private static readonly TimeSpan CancellationPoll = TimeSpan.FromMilliseconds(20);

    private readonly Lock _gate = new();

    // The edges are those of the version, and so is the state of the rules, if they are running.
    private IReadOnlyList<Partition> _version = [];
    private EdgeMap _edges = EdgeMap.Empty;
    private FlowWorker? _running;
    private SiteDelta[] _step = [];
    private bool _isTooLargeToRun;

    /// <summary>Whether a query with so many workers reads kept edges, and so need not run the stored rules.</summary>
    public static bool Serve(QuerySpec spec, bool isOneWorker) =>
        isOneWorker && !spec.DerivedLabels.IsEmpty && !spec.Why && !spec.Without.HasFlag(Optimisations.Indexes);

    /// <summary>The edges of each of a query's derived labels, and the work that it took to bring them to its version.</summary>
    public static (Dictionary<string, EdgeMap> Edges, long Work) For(
        QuerySpec spec, StoredRules stored, IReadOnlyList<Partition> partitions, CancellationToken cancellation)
    {
        var byLabel = ByPrograms.GetOrCreateValue(partitions.First(site => !site.Programs.IsEmpty).Programs);
        var found = spec.DerivedLabels.ToDictionary(
            label => label,
            label => byLabel.GetOrAdd(label, name => new(name)).At(partitions, stored, spec.Limits, cancellation));
        return (found.ToDictionary(kept => kept.Key, kept => kept.Value.Edges), found.Values.Sum(kept => kept.Work));
    }

    private static bool TryStep(FlowWorker rules, SiteLayout layout)
    {
        var alone = new WorkerTeam(
            layout, [[.. Enumerable.Range(0, layout.SiteCount)]], (_, request) => Task.FromResult(rules.TryHandle(request)!));

        // Every reply is there at once, so nothing waits.
        return new FlowCoordinator(alone).StepAsync(version: 0).GetAwaiter().GetResult();
    }

    private (EdgeMap Edges, long Work) At(
        IReadOnlyList<Partition> partitions, StoredRules stored, Limits limits, CancellationToken cancellation)
    {
        while (!Budget.WhileWaiting(() => _gate.TryEnter(CancellationPoll))) cancellation.ThrowIfCancellationRequested();
        try
        {
            if (_version.SequenceEqual(partitions, ReferenceEqualityComparer.Instance)) return (_edges, 0);
            var (rules, edges) = Advance(partitions, cancellation) is { } advanced
                ? (advanced, _edges)
                : (Derive(partitions, stored, limits, cancellation), EdgeMap.Empty);
            (_edges, _version) = (edges.After(rules.Flow.RelationOf(Inputs.EdgesOf(label))!), partitions);
            if (rules.Flow.Workspace.IsLive) (_running = rules).EndStep();
            return (_edges, rules.Work);
        }
        finally
        {
            _step = [];
            _gate.Exit();
        }
    }

    /// <summary>Null if the rules are not running, or the change is too large. A step that fails leaves them stopped.</summary>
    private FlowWorker? Advance(IReadOnlyList<Partition> partitions, CancellationToken cancellation)
    {
        (var rules, _running) = (_running, null);
        var hasSameNamesAndRules = _version.Zip(partitions)
            .All(site => site.First.SourceNames == site.Second.SourceNames && site.First.Programs == site.Second.Programs);
        if (rules is null || !hasSameNamesAndRules) return null;
        (_step, rules.Flow.Workspace.Budget.Cancellation) = (SiteDelta.Between(_version, partitions), cancellation);
        try
        {
            return TryStep(rules, partitions[0].Layout) ? rules : null;
        }
        catch (ProblemException)
        {
            // What has piled up may be to blame. If the data is, deriving afresh says so.
            return null;
        }
    }

    private FlowWorker Derive(
        IReadOnlyList<Partition> partitions, StoredRules stored, Limits limits, CancellationToken cancellation)
    {
        FlowWorker Fill(bool isLive)
        {
            var draft = new Draft(StoredRules.SettingFor(limits, isLive) with { IsAlone = true }, new FreshNames());
            draft.Rules = [.. stored.RulesFor([label], [], draft.Fresh)];
            var plan = new RulePlan(draft, [Inputs.EdgesOf(label)], new PathQuery(PathExpression.Empty, [], []));
            var rules = new FlowWorker(plan, _ => _step, cancellation);
            TryStep(rules, partitions[0].Layout);
            return rules;
        }

        _step = SiteDelta.Unchanged(partitions)(0);
        if (_version.Count == 0 || _isTooLargeToRun) return Fill(isLive: false);
        try
        {
            return Fill(isLive: true);
        }
        catch (ProblemException problem) when (problem.Kind == ProblemKind.OverLimit)
        {
            // Rules that keep running need several times the memory of those that run once.
            var once = Fill(isLive: false);
            _isTooLargeToRun = true;
            return once;
        }
    }
}
