using Wend.Engine.Dataflow.Answers;
using Wend.Engine.Dataflow.Operators;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Reading;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow;

/// <summary>Gives the facts of an input predicate that a step adds, or else removes. Each has one or two arguments.</summary>
internal delegate IEnumerable<(long First, long Second)> InputChanges(bool isAdded);

/// <summary>One worker's part of a running program. A query is its first step, and a view goes on to more.</summary>
internal sealed class Flow
{
    private readonly OrderedDictionary<string, Relation> _relations = [];
    private readonly Stratum[] _strata;
    private readonly (int Stratum, Action Begin)[] _phases;
    private int _phase;

    public Flow(RulePlan plan, Workspace workspace, SiteLayout layout)
    {
        (Plan, Workspace, Shuffle) = (plan, workspace, new Shuffle(workspace, layout));
        Rows = !workspace.IsLive ? new QueryRows(workspace.Budget)
            : plan.RowLimit < long.MaxValue ? new FirstLiveRows(plan.RowLimit, workspace.Budget)
            : new AllLiveRows(workspace.Budget);
        _strata = [.. Enumerable.Range(0, plan.Strata.Count).Select(_ => new Stratum(workspace))];
        foreach (var predicate in plan.Strata.Predicates.Where(plan.IsStored)) AddRelation(predicate);
        foreach (var (predicate, relation) in _relations.Where(each => !plan.IsDerived(each.Key))) AddSource(predicate, relation);

        // An aggregate must be there before the rules that feed it.
        foreach (var rule in plan.Rules.Where(rule => rule.Kind != RuleKind.Given).OrderBy(rule => rule.Reduction is null))
        {
            Pipeline.Add(rule, this, _strata[plan.Strata[rule.Head.Predicate]]);
        }
        _phases =
        [
            .. from stratum in _strata.Index()
               where stratum.Item is not { Relations: [], Feeds: [], Sources: [], Facts: [] }
               from begin in stratum.Item.Phases()
               select (stratum.Index, begin),
        ];
    }

    public RulePlan Plan { get; }

    public Workspace Workspace { get; }

    public Shuffle Shuffle { get; }

    public CurrentStep Step { get; } = new();

    public RowSink Rows { get; }

    /// <summary>By the predicate of their shares.</summary>
    public Dictionary<string, Reducer> Reducers { get; } = [];

    public List<IStepBound> StepBound { get; } = [];

    public int PhaseCount => _phases.Length;

    /// <summary>For this step: the predicates that have no rules, other than sets of nodes.</summary>
    public Dictionary<string, InputChanges> Inputs { get; } = [];

    /// <summary>For this step: gives each of the plan's sets of nodes.</summary>
    public Func<string, IChangingNodes> NodeSets { get; private set; } = null!;

    /// <summary>The number of this worker's facts, for each stored predicate in turn.</summary>
    public long[] Sizes => [.. _relations.Values.Select(relation => (long)relation.Rows.Count)];

    /// <summary>The sums of all workers' <see cref="Sizes"/>, as they were before the phase that is under way.</summary>
    public long[] TotalSizes { get; set; } = [];

    /// <summary>The first phase after the current one in which this worker may have work, unless it is sent some.</summary>
    public int NextPhase
    {
        get
        {
            var next = _phase + 1;
            while (next < PhaseCount && Step.Data.Before is not null && !_strata[_phases[next].Stratum].IsStirred) next++;
            return next;
        }
    }

    /// <summary>Null if the predicate's facts are not stored.</summary>
    public Relation? RelationOf(string predicate) => _relations.GetValueOrDefault(predicate);

    public long TotalSizeOf(string predicate) => TotalSizes[_relations.IndexOf(predicate)];

    /// <summary>The first phase that may read a predicate.</summary>
    public int PhaseOf(string predicate) => _phases.Count(phase => phase.Stratum < Plan.Strata[predicate]);

    public void BeginStep(DataChange data, Func<string, IChangingNodes> nodeSets)
    {
        (Step.Data, NodeSets, _phase) = (new StepData(data, Workspace), nodeSets, -1);
        Workspace.Effort.Restart();
    }

    /// <summary>Runs the phases up to one, each to a local fixpoint. What other workers have sent belongs to that one.</summary>
    public void RunTo(int lastPhase, Bucket[] inbox)
    {
        while (_phase < lastPhase)
        {
            var (stratum, begin) = _phases[++_phase];
            begin();
            _strata[stratum].Drain();
        }
        if (inbox is []) return;

        foreach (var bucket in inbox) Shuffle.Deliver(bucket);
        _strata[_phases[_phase].Stratum].Drain();
    }

    /// <summary>Forgets a view's changes, and the versions that they came from.</summary>
    public void EndStep()
    {
        foreach (var relation in _relations.Values) ((RankedRelation)relation).EndStep();
        foreach (var bound in StepBound) bound.EndStep();
        Inputs.Clear();
        (Step.Data, NodeSets) = (null!, null!);
    }

    private void AddRelation(string predicate)
    {
        var (arity, budget, stratum) = (Plan.Arities[predicate], Workspace.Budget, _strata[Plan.Strata[predicate]]);
        Relation relation = Plan.Extrema.TryGetValue(predicate, out var extremum)
            ? new BestRelation(arity, extremum, Workspace.Symbols, budget)
            : Workspace.IsLive ? new RankedRelation(arity, budget) : new GrowingRelation(arity, budget);
        _relations[predicate] = relation;
        stratum.Relations.Add(relation);
    }

    private void AddSource(string predicate, Relation relation)
    {
        var stratum = _strata[Plan.Strata[predicate]];
        var rule = Plan.Rules.Find(rule => rule.Head.Predicate == predicate);
        Relation[] Read() => [.. Strata.NeedsOf(rule!).Select(input => _relations[input])];
        if (rule is OutsideRule outside) stratum.Fetches.Add(new(outside, Read().SingleOrDefault()?.Rows, relation, Workspace));
        else if (rule is SolvedRule solved) stratum.Sources.Add(new Solving(solved.Solver, Read(), relation, Workspace));
        else stratum.Sources.Add(new Input(relation, isAdded => ChangesOf(predicate, isAdded)));
    }

    private IEnumerable<(long, long)> ChangesOf(string predicate, bool isAdded)
    {
        if (!Plan.IsNodeSet(predicate)) return Inputs.GetValueOrDefault(predicate)?.Invoke(isAdded) ?? [];

        var nodes = NodeSets(predicate);
        var changed = Step.Data.Before is null
            ? nodes.Flipped.Where(_ => isAdded)
            : nodes.Flipped.Where(node => nodes.Has(node, Moment.After) == isAdded);
        return changed.Select(node => (node.Bits, 0L));
    }

    private sealed class Input(Relation relation, InputChanges changes) : IStepped
    {
        public bool IsStirred => changes(isAdded: false).Any() || changes(isAdded: true).Any();

        public void Apply(bool isAdding)
        {
            foreach (var (first, second) in changes(isAdding))
            {
                relation.Add(((ReadOnlySpan<long>)[first, second])[..relation.Rows.Width], 0, isAdding ? 1 : -1);
            }
        }
    }
}
