using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Solvers;
using Wend.Engine.Paths.Planning;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>A program as it runs: rules whose bodies are in order, and have steps or searches in place of paths.</summary>
internal sealed class RulePlan
{
    private readonly Draft _draft;
    private readonly HashSet<string> _derived;
    private readonly HashSet<string> _stored;

    /// <param name="draft">Its rules are safe and stratified, and have the needs of their paths.</param>
    /// <param name="roots">The predicates that are read when the rules have run.</param>
    /// <param name="mentions">The names and labels to warn of.</param>
    public RulePlan(Draft draft, string[] roots, PathQuery mentions)
    {
        _draft = draft;
        foreach (var rule in draft.Rules) RuleSet.CheckLength(rule, Setting.Limits);
        draft.Rules = Strata.NeededBy(roots, [.. draft.Rules.SelectMany(WithShares)]);
        Shapes.Apply(draft);
        draft.Rules = [.. draft.Rules.Select(WithSolver).SelectMany(WithGathering)];

        foreach (var rule in draft.Rules.Where(rule => rule.Extremum is not null)) AddExtremum(rule.Head, rule.Extremum!);

        var written = new Strata(draft.Rules);
        draft.Rules = [.. draft.Rules.SelectMany(rule => JoinOrder.Apply(rule, written, draft))];
        var leaves = Split();
        draft.Rules = Strata.NeededBy(roots, draft.Rules);

        Inlining.Apply(draft, new HashSet<string>([.. roots, .. draft.Distributions.Keys]));
        DistributeWithLastNodes(roots);

        Strata = new Strata(Rules);
        PredicateGoal[] atoms = [.. Rules.SelectMany(rule => rule.Body.OfType<PredicateGoal>().Append(rule.Head))];
        Arities = atoms.DistinctBy(atom => atom.Predicate).ToDictionary(atom => atom.Predicate, atom => atom.Arguments.Length);
        Names = [.. atoms.Where(atom => atom.Predicate == Builtins.Named).Select(NameIn).Distinct()];
        Paths = leaves.Finish(mentions);
        Leaves = [.. leaves.All.Where(leaf => Arities.ContainsKey(leaf.Predicate)).OrderBy(leaf => Strata[leaf.Predicate])];

        _derived = [.. Rules.Where(rule => rule.Kind == RuleKind.Set).Select(rule => rule.Head.Predicate)];
        var read = Rules.Where(rule => rule.Reduction is null).SelectMany(rule => rule.Body.Skip(StartsUnstored(rule) ? 1 : 0));
        _stored = [.. _derived, .. read.OfType<PredicateGoal>().Select(atom => atom.Predicate)];
    }

    public PlanSetting Setting => _draft.Setting;

    public List<Rule> Rules => _draft.Rules;

    public Strata Strata { get; }

    public Dictionary<string, int> Arities { get; }

    /// <summary>The strings that may name nodes.</summary>
    public string[] Names { get; }

    /// <summary>The searches of the path engine, and the names and labels to warn of.</summary>
    public QueryPlan Paths { get; }

    /// <summary>In the order in which they are needed.</summary>
    public Leaf[] Leaves { get; }

    public IReadOnlyDictionary<string, Distribution> Distributions => _draft.Distributions;

    public Dictionary<string, Extremum> Extrema { get; } = [];

    public IReadOnlyDictionary<string, NamedNodes> NamedStarts => _draft.NamedStarts;

    public RowAssembly? Assembly => _draft.Assembly;

    public long RowLimit => _draft.RowLimit;

    /// <summary>Whether a predicate is a set of nodes that the data or the path engine holds.</summary>
    public bool IsNodeSet(string predicate) => Inputs.ArePlaces(predicate) || NamedStarts.ContainsKey(predicate)
        || Array.Exists(Leaves, leaf => leaf.Predicate == predicate && !leaf.HasPairs);

    /// <summary>Whether rules make a predicate's facts as a set.</summary>
    public bool IsDerived(string predicate) => _derived.Contains(predicate);

    /// <summary>Whether a predicate's facts are kept, and not only passed on.</summary>
    public bool IsStored(string predicate) => _stored.Contains(predicate);

    private bool StartsUnstored(Rule rule) => rule.Body is [PredicateGoal { IsNegated: false } first, ..]
        && (IsNodeSet(first.Predicate) || first.Predicate == Results.Assembled);

    private static string NameIn(PredicateGoal naming) => ((Fixed)naming.Arguments[0]).Value.Text;

    // An aggregate takes a bag. Where its solutions are a set, each of them gives one share.
    private IEnumerable<Rule> WithShares(Rule rule)
    {
        if (rule.Reduction is null or Grouping) return [rule];

        var shares = _draft.NewAtom("share", rule.Body[0].Arguments[..(rule.Head.Arguments.Length + 1)]);
        return [new Rule(shares, rule.Body) { Kind = RuleKind.Bag }, rule with { Body = [shares] }];
    }

    private static Rule WithSolver(Rule rule) =>
        rule is FusionRule ? new SolvedRule(new KeyMerging(), rule.Head, rule.Body) : rule;

    // One worker solves, so it gets all the facts.
    private IEnumerable<Rule> WithGathering(Rule rule)
    {
        if (rule is not SolvedRule || Setting.IsAlone) return [rule];

        var gathered = Array.ConvertAll(rule.Body, atom => _draft.NewAtom("gathered", atom.Arguments));
        foreach (var atom in gathered) _draft.Distributions[atom.Predicate] = new Distribution.ByHashOf();
        return [.. gathered.Zip(rule.Body, (head, atom) => new Rule(head, atom)), rule with { Body = gathered }];
    }

    // The facts that compete must meet.
    private void AddExtremum(PredicateGoal head, Extremum extremum)
    {
        Extrema[head.Predicate] = extremum;
        var others = Enumerable.Range(0, head.Arguments.Length).Except([extremum.Column]);
        _draft.Distributions[head.Predicate] = new Distribution.ByHashOf([.. others]);
    }

    private Leaves Split()
    {
        var (ordered, strata, leaves) = (_draft.Rules, new Strata(_draft.Rules), new Leaves(Setting.Spec));
        var (searches, walks) = (new Searches(leaves, _draft), new Walks(_draft));
        _draft.Rules = ordered.FindAll(rule => rule.Kind != RuleKind.Set || rule.Reduction is not null);
        foreach (var rule in ordered.Where(rule => rule is { Kind: RuleKind.Set, Reduction: null }))
        {
            new Splitting(rule, searches, walks, goal => strata.IsRecursive(rule, goal), _draft).Run();
        }
        return leaves;
    }

    // A fact that is derived at the owner of one of its nodes may as well stay there.
    private void DistributeWithLastNodes(string[] roots)
    {
        foreach (var rules in Rules.GroupBy(rule => rule.Head.Predicate).Where(rules => !roots.Contains(rules.Key)))
        {
            if (rules.ToArray() is not [{ Kind: RuleKind.Set, Reduction: null } only]) continue;
            if (only.Body.LastOrDefault(goal => goal is DataGoal or PredicateGoal) is not TermGoal last) continue;

            var column = Array.IndexOf(only.Head.Arguments, last.Arguments[0]);
            if (column >= 0) _draft.Distributions.TryAdd(rules.Key, new Distribution.WithNode(column));
        }
    }
}
