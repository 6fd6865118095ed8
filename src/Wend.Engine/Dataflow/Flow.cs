using Wend.Engine.Dataflow.Operators;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Dataflow;

/// <summary>One worker's part of a running program. A query is its first step, and a view goes on to more.</summary>
internal sealed class Flow
{
    private readonly Dictionary<string, Relation> _relations = [];
    private readonly Stratum[] _strata;
    private readonly (Stratum Stratum, Action Begin)[] _phases;
    private int _phase;

    public Flow(RulePlan plan, BeginRules team, SiteLayout layout, bool isLive, Limits limits, QueryBudget budget)
    {
        (Plan, IsLive, Limits, Effort, Symbols) = (plan, isLive, limits, new Effort(limits, budget), new Symbols(budget));
        Mail = new Mail(team.Worker, team.WorkerOfSite, layout, Symbols, budget);
        _strata = [.. Enumerable.Range(0, plan.Strata.Count).Select(_ => new Stratum(this))];
        foreach (var (predicate, arity) in plan.Arities)
        {
            _relations[predicate] = isLive ? new RankedRelation(arity, budget) : new GrowingRelation(arity, budget);
            _strata[plan.Strata[predicate]].Relations.Add((predicate, _relations[predicate]));
        }
        foreach (var rule in plan.Rules) Pipeline.Add(rule, this, _strata[plan.Strata[rule.Head.Predicate]]);
        _phases = [.. _strata.SelectMany(stratum => stratum.Phases(), (stratum, begin) => (stratum, begin))];
    }

    public RulePlan Plan { get; }

    public bool IsLive { get; }

    public Limits Limits { get; }

    public Effort Effort { get; }

    public Symbols Symbols { get; }

    public Mail Mail { get; }

    public int PhaseCount => _phases.Length;

    /// <summary>For this step.</summary>
    public Dictionary<string, InputChanges> Inputs { get; } = [];

    /// <summary>The documents and graph nodes that this step may have changed.</summary>
    public NodeId[] ChangedPlaces { get; private set; } = [];

    public NodeFacts Facts { get; private set; } = null!;

    public Relation this[string predicate] => _relations[predicate];

    public void BeginStep(GraphView data, NodeId[] changedPlaces)
    {
        (Facts, ChangedPlaces, _phase) = (new NodeFacts(data, this), changedPlaces, -1);
        Effort.Restart();
    }

    /// <summary>Runs a phase to a local fixpoint, with what other workers sent in it.</summary>
    public void Run(int phase, Parcel[] inbox)
    {
        if (phase > _phase) _phases[_phase = phase].Begin();
        foreach (var parcel in inbox) Mail.Deliver(parcel);
        _phases[phase].Stratum.Drain();
    }

    /// <summary>Forgets a view's changes, and the versions that they came from.</summary>
    public void EndStep()
    {
        foreach (var relation in _relations.Values) ((RankedRelation)relation).EndStep();
        foreach (var lookup in _strata.SelectMany(stratum => stratum.Lookups)) lookup.Close();
        Inputs.Clear();
        Facts = null!;
    }
}
