using Wend.Engine.Dataflow.Rewrites;
using Wend.Graph.Budgets;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Rules;

/// <summary>
/// Tells whether a recursion through <c>min</c> or <c>max</c> can only give better values for better values. A variable or column
/// is <b>rising</b> if it follows from the aggregated value. A factor is taken not to be negative.
/// </summary>
internal sealed class Monotony(List<Rule> recursion, Dictionary<string, Extremum> extrema)
{
    private readonly HashSet<(string Predicate, int Column)> _risingColumns =
        [.. extrema.Select(each => (each.Key, each.Value.Column))];
    private readonly bool _isGreatest = extrema.Values.First().IsGreatest;
    private readonly HashSet<Var> _rising = [];

    public bool Holds()
    {
        for (var count = 0; count < _risingColumns.Count;)
        {
            count = _risingColumns.Count;
            if (!recursion.TrueForAll(HoldsFor)) return false;
        }
        return true;
    }

    private bool HoldsFor(Rule rule)
    {
        Budget.Checkpoint();
        Expression[] read =
        [
            .. rule.Body.OfType<PredicateGoal>()
                .SelectMany(atom => atom.Arguments.Where((_, column) => _risingColumns.Contains((atom.Predicate, column)))),
        ];
        _rising.Clear();
        _rising.UnionWith(read.OfType<Var>());
        if (_rising.Count < read.Length) return false;

        // Only the value of a solution may rise, and then so does the result.
        if (rule.Reduction is not null)
        {
            var result = rule.Head.Arguments.Length - 1;
            if (read is not []) _risingColumns.Add((rule.Head.Predicate, result));
            return read.All(rule.Body[0].Arguments[result].Equals);
        }

        for (var count = 0; count < _rising.Count;)
        {
            count = _rising.Count;
            var following = rule.Body.Where(goal => goal is Let or DataGoal && goal.Inputs.Any(Rises));
            _rising.UnionWith([.. following.SelectMany(Slices.OutputsOf)]);
        }

        var arguments = rule.Head.Arguments;
        var columns = Enumerable.Range(0, arguments.Length).Where(column => Rises(arguments[column])).ToList();
        _risingColumns.UnionWith(columns.Select(column => (rule.Head.Predicate, column)));
        var keepsKeys = !extrema.TryGetValue(rule.Head.Predicate, out var own)
            || columns.TrueForAll(column => column == own.Column);
        return keepsKeys && rule.Body.All(IsSafe);
    }

    private bool Rises(Expression value) => value.Variables.Any(_rising.Contains);

    private bool IsSafe(Subgoal goal) => !goal.Arguments.Any(Rises) || goal switch
    {
        PredicateGoal atom => atom.Arguments.Index()
            .All(argument => !Rises(argument.Item) || _risingColumns.Contains((atom.Predicate, argument.Index))),
        Let assignment => Rises(assignment.Value) && Follows(assignment.Value),
        DataGoal data => data.Kind is DataKind.Text or DataKind.Operand or DataKind.OperandUnlessNull,
        Check { Test: Applied { Function: "<" or "<=", Arguments: [var less, var more] } } => IsBound(less, more),
        Check { Test: Applied { Function: ">" or ">=", Arguments: [var more, var less] } } => IsBound(less, more),
        _ => false,
    };

    // A better value must pass any test that a worse one does.
    private bool IsBound(Expression less, Expression more) =>
        _isGreatest ? Follows(more) && !Rises(less) : Follows(less) && !Rises(more);

    private bool Follows(Expression value) => !Rises(value) || value switch
    {
        Var => true,
        Applied { Function: "*" or "/" } call when call.Arguments.Any(part => part is Fixed { Value.Text: ['-', ..] }) => false,
        Applied { Function: "+" or "*" } call => call.Arguments.All(Follows),
        Applied { Function: "-" or "/" or "round" or "floor" or "ceiling" or "number", Arguments: [var first, .. var others] } =>
            Follows(first) && !others.Any(Rises),
        _ => false,
    };
}
