using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Values;
using Wend.Languages;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow;

/// <summary>Gives each variable and constant of a rule a slot in the rule's frame.</summary>
internal sealed class Slots
{
    private readonly Dictionary<object, int> _numbers = [];

    public Slots(Rule rule, Symbols symbols)
    {
        foreach (var leaf in rule.Body.Append(rule.Head).SelectMany(goal => goal.Arguments).SelectMany(LeavesOf))
        {
            _numbers.TryAdd(KeyOf(leaf), _numbers.Count);
        }
        var words = _numbers.Keys.Select(key => key is Constant constant ? symbols.Of(Value.Of(constant)) : 0);
        Frame = new Frame([.. words], symbols);
    }

    public Frame Frame { get; }

    public int Of(Expression leaf) => _numbers[KeyOf(leaf)];

    /// <param name="leaves">Variables and constants.</param>
    /// <param name="bound">The variables that have values before the columns are matched.</param>
    public Columns Columns(IEnumerable<Expression> leaves, IEnumerable<Var>? bound = null)
    {
        HashSet<Var> known = [.. bound ?? []];
        return new(Frame, [.. leaves.Select(Of)], [.. leaves.Select(leaf => leaf is not Var variable || !known.Add(variable))]);
    }

    private static object KeyOf(Expression leaf) => leaf is Fixed constant ? constant.Value : leaf;

    private static IEnumerable<Expression> LeavesOf(Expression value) =>
        value is Applied call ? call.Arguments.SelectMany(LeavesOf) : [value];
}
