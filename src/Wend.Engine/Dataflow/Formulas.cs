using System.Text;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Languages;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow;

/// <summary>Compiles expressions to functions of a frame. Nodes reach only those that test identity.</summary>
internal sealed class Formulas(Symbols symbols, long[] frame, Func<Expression, int> slotOf, Limits limits)
{
    /// <summary>Text can double at each step, and this stops it well before a string's own bound.</summary>
    private const int LongestText = 1 << 26;

    /// <summary>Whether a subgoal can make a value that is in neither the data nor the program.</summary>
    public static bool Computes(Subgoal goal) =>
        goal is Let { Value: Applied { Function: not (Builtins.Hash or Builtins.SortKey) } };

    public Func<bool> TestOf(Expression test)
    {
        var (name, arguments) = (Applied)test;
        if (name is Builtins.Not or "and")
        {
            var parts = Array.ConvertAll(arguments, TestOf);
            return name == "and" ? () => parts[0]() && parts[1]() : () => !parts[0]();
        }
        var values = Array.ConvertAll(arguments, ValueOf);
        var (left, right) = (values[0], values.ElementAtOrDefault(1)!);
        if (Comparison.All.FirstOrDefault(known => known.Symbol == name) is { } comparison)
        {
            return values is [_, _, var one, var other]
                ? () => Symbols.IsNode(one()) && Symbols.IsNode(other())
                    ? one() == other() == comparison.IfEqual
                    : Holds(left(), comparison, right())
                : () => Holds(left(), comparison, right());
        }
        Func<bool> OfTexts(Func<string, string, bool> holds) => () =>
        {
            Budget.Checkpoint();
            return (left(), right()) is (not Symbols.Nothing and var text, not Symbols.Nothing and var part)
                && holds(symbols.TextOf(text), symbols.TextOf(part));
        };

        var pattern = name == "matches" ? new Pattern(((Fixed)arguments[1]).Value.Text, mustMatchWhole: false, limits) : null;
        return name switch
        {
            Builtins.Same => () => left() == right(),
            Builtins.AreNodes => () => Symbols.IsNode(left()) && Symbols.IsNode(right()),
            Builtins.IsObject => () => symbols.IsObject(left()),
            "contains" => OfTexts(TextSearch.Contains),
            "starts-with" => OfTexts((text, part) => text.StartsWith(part, StringComparison.Ordinal)),
            "ends-with" => OfTexts((text, part) => text.EndsWith(part, StringComparison.Ordinal)),
            _ => OfTexts((text, _) => pattern!.IsMatch(text)),
        };
    }

    public Func<long> ValueOf(Expression value)
    {
        if (value is not Applied call)
        {
            var slot = slotOf(value);
            return () => frame[slot];
        }
        var (name, arguments) = (call.Function, Array.ConvertAll(call.Arguments, ValueOf));
        long Apply(long[] values) => values.Contains(Symbols.Nothing) ? Symbols.Nothing : Call(name, values);
        if (name is not ("+" or "-" or "*")) return () => Apply(Array.ConvertAll(arguments, argument => argument()));

        return () =>
        {
            var (left, right) = (arguments[0](), arguments[1]());
            var (one, other) = ((Int128)Symbols.WholeOf(left), (Int128)Symbols.WholeOf(right));
            var result = name[0] switch { '+' => one + other, '-' => one - other, _ => one * other };
            return Symbols.IsWhole(left) && Symbols.IsWhole(right) && Symbols.Fits(result)
                ? Symbols.OfWhole((long)result)
                : Apply([left, right]);
        };
    }

    /// <summary>For <c>split</c>, the one function with several values.</summary>
    public Func<IEnumerable<long>> ValuesOf(Applied call)
    {
        var arguments = Array.ConvertAll(call.Arguments, ValueOf);
        return () => Array.ConvertAll(arguments, argument => argument()) is var values && values.Contains(Symbols.Nothing)
            ? []
            : ScalarFunctions.Apply(call.Function, Array.ConvertAll(values, symbols.ValueOf)).Select(symbols.Of);
    }

    private bool Holds(long left, Comparison comparison, long right)
    {
        if (left == Symbols.Nothing || right == Symbols.Nothing) return false;
        if (left == right || (Symbols.IsWhole(left) && Symbols.IsWhole(right))) return comparison.Accepts(left.CompareTo(right));

        Budget.Checkpoint();
        return Comparisons.Holds(symbols.ValueOf(left), comparison, symbols.ValueOf(right), ComparisonMode.Rules);
    }

    private long Call(string name, long[] arguments)
    {
        var values = Array.ConvertAll(arguments, symbols.ValueOf);
        var size = values.Sum(value => (long)value.Text!.Length);
        if (name == "replace" && values[1].Text is not "" and { } old)
        {
            size += (long)TextSearch.Count(values[0].Text!, old) * values[2].Text!.Length;
        }
        if (size > LongestText)
        {
            throw new ProblemException(ProblemKind.OverLimit, $"a rule can make a text of at most {LongestText:N0} characters");
        }

        LargeValues.AdmitText(size);
        return name switch
        {
            Builtins.Hash => Symbols.OfWhole(Comparisons.HashOf(values[0]) % 999_999_999_999_999_989),
            Builtins.Show => symbols.Of(Shown(arguments[0])),
            Builtins.Object =>
                symbols.Of(NodeKind.Object, $"{values[0].Text}({string.Join(", ", arguments[1..].Select(Shown))})"),
            Builtins.SortKey => symbols.Of(Encoding.Latin1.GetString(
                [.. values.Chunk(2).SelectMany(key => SortKeys.Of(key[0], (SortOrder)key[1].Number))])),
            _ => ScalarFunctions.Apply(name, values).Select(symbols.Of).DefaultIfEmpty(Symbols.Nothing).First(),
        };
    }

    private string Shown(long value) => symbols.IsObject(value) ? symbols.TextOf(value) : symbols.JsonOf(value);
}
