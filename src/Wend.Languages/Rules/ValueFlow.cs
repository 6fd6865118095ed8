using Wend.Graph.Budgets;

namespace Wend.Languages.Rules;

internal enum Stuff
{
    Scalar,
    Node,

    /// <summary>What <c>list</c> gives: several scalars.</summary>
    List,

    /// <summary>A derived object.</summary>
    Object,

    /// <summary>JSON from the data, or whatever a stored program gives.</summary>
    Unknown,
}

/// <summary>What a value may be.</summary>
/// <param name="Stuff">Its kind.</param>
/// <param name="Maker">For an object, the name in its id, which tells the rules that give it members.</param>
internal readonly record struct Origin(Stuff Stuff, string Maker = "");

/// <summary>Finds what each argument of a program's predicates may hold: a least fixpoint, which may say too much.</summary>
internal sealed class ValueFlow
{
    private static readonly Origin[] Scalar = [new(Stuff.Scalar)];
    private static readonly Origin[] Node = [new(Stuff.Node)];
    private static readonly Origin[] Unknown = [new(Stuff.Unknown)];

    private readonly Dictionary<string, HashSet<Origin>[]> _columns;

    public ValueFlow(List<Rule> rules)
    {
        _columns = rules.Select(rule => rule.Head).DistinctBy(head => head.Predicate)
            .ToDictionary(head => head.Predicate, head => Array.ConvertAll(head.Arguments, _ => new HashSet<Origin>()));
        int CountAll() => _columns.Values.Sum(columns => columns.Sum(column => column.Count));
        for (var count = -1; count < CountAll();)
        {
            count = CountAll();
            foreach (var rule in rules)
            {
                Budget.Checkpoint();
                foreach (var (at, column) in _columns[rule.Head.Predicate].Index()) column.UnionWith([.. GivenBy(rule, at)]);
            }
        }
    }

    public IEnumerable<Origin> All => _columns.Values.SelectMany(columns => columns).SelectMany(column => column).Distinct();

    public IEnumerable<Origin> Of(string predicate, int column) =>
        predicate == Builtins.Named ? [.. Node, .. Scalar]
        : _columns.TryGetValue(predicate, out var columns) ? columns[column]
        : Unknown;

    public IEnumerable<Origin> Of(Rule rule, Expression value) => Of(rule, value, []);

    private IEnumerable<Origin> GivenBy(Rule rule, int column) => rule switch
    {
        OutsideRule => Scalar,
        { Kind: RuleKind.Given } => rule.Body.SelectMany(goal => goal.Arguments).SelectMany(value => Of(rule, value)),
        { Reduction: { IsSelection: false } reduction } when column == rule.Head.Arguments.Length - 1 => reduction.Function switch
        {
            "list" => [new(Stuff.List)],
            "min" or "max" => Of(rule, rule.Body[0].Arguments[column]),
            _ => Scalar,
        },
        _ => Of(rule, rule.Head.Arguments[column]),
    };

    // Any subgoal that binds a variable bounds it, so the first that does not need the variable itself serves.
    private IEnumerable<Origin> Of(Rule rule, Expression value, Var[] around) => value switch
    {
        Applied { Function: Builtins.Object, Arguments: [Fixed maker, ..] } => [new(Stuff.Object, maker.Value.Text)],
        Var variable => rule.Body.Select(goal => BoundBy(goal, variable, input => Of(rule, input, [.. around, variable]), around))
            .FirstOrDefault(origins => origins is not null) ?? Unknown,
        _ => Scalar,
    };

    /// <summary>Null unless the goal binds it.</summary>
    private IEnumerable<Origin>? BoundBy(
        Subgoal goal, Var variable, Func<Expression, IEnumerable<Origin>> originsOf, Var[] around)
    {
        var at = Array.LastIndexOf(goal.Arguments, variable);
        return at < 0 || goal.Inputs.Intersect(around).Any() ? null : goal switch
        {
            PredicateGoal { IsNegated: false } atom => Of(atom.Predicate, at),
            Let assignment when at == 0 => originsOf(assignment.Value),
            PathGoal => Node,
            DataGoal data when at == 0 => data.IsRelation ? Node : null,
            DataGoal data when !data.Inputs.Contains(variable) => OutputOf(data, at, originsOf),
            _ => null,
        };
    }

    private static Origin[] OutputOf(DataGoal goal, int at, Func<Expression, IEnumerable<Origin>> originsOf) =>
        goal.Kind switch
        {
            DataKind.Val or DataKind.Ref or DataKind.Parts or DataKind.History or DataKind.Field when at == 1 => Scalar,
            DataKind.Ref or DataKind.Parts or DataKind.History or DataKind.Content => Node,
            DataKind.Named or DataKind.Top => [.. Node, .. originsOf(goal.Inputs[^1])],
            >= DataKind.Distance and < DataKind.Text => Scalar,
            >= DataKind.Text and < DataKind.Copy => [.. Scalar, .. originsOf(goal.Inputs[0]).Except(Node)],
            _ => Unknown,
        };
}
