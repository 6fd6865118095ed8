using System.Buffers;
using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Paths.Search;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Languages;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Terms;

/// <summary>Compiles the expressions of one rule to functions of its frame. Nodes reach only those that test identity.</summary>
internal sealed class Formulas(Frame frame, Func<Expression, int> slotOf, Workspace workspace)
{
    /// <summary>Text can double at each step, and this stops it well before a string's own bound.</summary>
    private const int LongestText = 1 << 26;

    private readonly Symbols _symbols = workspace.Symbols;

    public Func<bool> TestOf(Expression test)
    {
        if (test is Formula formula) return CompilerOf(formula).TruthOf(formula.Term);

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
            // The last two are the operands as they were, in case both are nodes.
            if (values is not [_, _, var one, var other]) return () => Holds(left(), comparison, right());
            return () => Symbols.IsNode(one()) && Symbols.IsNode(other())
                ? comparison.Accepts(one() == other() ? 0 : 1)
                : Holds(left(), comparison, right());
        }

        var ofTexts = TextTests.Named(name, (arguments.ElementAtOrDefault(1) as Fixed)?.Value.Text, workspace.Limits);
        return name switch
        {
            Builtins.Same => () => left() == right(),
            Builtins.AreNodes => () => Symbols.IsNode(left()) && Symbols.IsNode(right()),
            Builtins.IsObject => () => _symbols.IsObject(left()),
            Builtins.IsKnown => () => !_symbols.IsUnknown(left()),
            _ => () => Passes(ofTexts!, left(), right()),
        };
    }

    public Func<Value[]> ListOf(Formula formula) => CompilerOf(formula).ValuesOf(formula.Term);

    /// <summary>For anything but a formula that gives a list.</summary>
    public Func<long> ValueOf(Expression value)
    {
        if (value is Formula formula) return WordOf(formula);
        if (value is not Applied call)
        {
            var (words, slot) = (frame.Words, slotOf(value));
            return () => words[slot];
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
            : ScalarFunctions.Apply(call.Function, Array.ConvertAll(values, _symbols.ValueOf)).Select(_symbols.Of);
    }

    private TermCompiler CompilerOf(Formula formula) => workspace.CompilerWith(term =>
    {
        if (term is not Given given) return null;

        var slot = slotOf(formula.Arguments[Array.IndexOf(formula.Parameters, given.Variable)]);
        return given.Part is { } part ? () => ((Several)frame.ListAt(slot)[0]).Parts[part] : () => frame.ListAt(slot);
    });

    private Func<long> WordOf(Formula formula)
    {
        Debug.Assert(formula.Gives != Gives.List, "a list is set in its slot");
        var values = ListOf(formula);
        return formula.Gives == Gives.Node
            ? () => values() is [NodeValue value, ..] ? value.Node.Bits : Symbols.OfWhole(0)
            : () => Symbols.OfHash(Comparisons.HashOf(values()[0]));
    }

    private bool Passes(Func<string, string, bool> test, long text, long part)
    {
        Budget.Checkpoint();
        return text != Symbols.Nothing && part != Symbols.Nothing && test(_symbols.TextOf(text), _symbols.TextOf(part));
    }

    private bool Holds(long left, Comparison comparison, long right)
    {
        if (left == Symbols.Nothing || right == Symbols.Nothing) return false;
        if (left == right || (Symbols.IsWhole(left) && Symbols.IsWhole(right))) return comparison.Accepts(left.CompareTo(right));

        Budget.Checkpoint();
        return Comparisons.Holds(_symbols.ValueOf(left), comparison, _symbols.ValueOf(right), ComparisonMode.Rules);
    }

    private long Call(string name, long[] arguments)
    {
        if (name == Builtins.Worker) return Symbols.OfWhole(workspace.WorkerOf(arguments));
        if (name == Builtins.Word)
        {
            return _symbols.Of(Symbols.IsNode(arguments[0]) ? $"{arguments[0]}" : $"={_symbols.JsonOf(arguments[0])}");
        }
        if (name == Builtins.Spelling && !_symbols.IsOfKind(arguments[0], NodeKind.String)) return Symbols.OfWhole(0);

        var values = Array.ConvertAll(arguments, _symbols.ValueOf);
        Admit(name, values);
        return name switch
        {
            Builtins.Hash => Symbols.OfHash(Comparisons.HashOf(values[0])),
            Builtins.Spelling => _symbols.Of(NodeNames.PlaceIn(values[0].Text!)),
            Builtins.Object =>
                _symbols.Of(NodeKind.Object, $"{values[0].Text}({string.Join(", ", arguments[1..].Select(_symbols.Shown))})"),
            Builtins.Unknown => _symbols.Of(NodeKind.Object, $"?({string.Join(", ", arguments.Select(_symbols.Shown))})"),
            Builtins.Part => _symbols.Of(JsonElement.Parse(values[0].Text!)[(int)Symbols.WholeOf(arguments[1])].GetString()!),
            Builtins.List => _symbols.Of(NodeKind.String, JsonText.ListOf(values.Select(value => value.Text!))),
            Builtins.LongerRoute => _symbols.Of(RouteKeys.Longer(values[0].Text!, values[1].Text + values[2].Text)),
            Builtins.RouteText => _symbols.Of(RouteKeys.TextOf(values[0].Text!)),
            Builtins.SortKey => SortKeyOf(values),
            _ => ScalarFunctions.Apply(name, values).Select(_symbols.Of).DefaultIfEmpty(Symbols.Nothing).First(),
        };
    }

    private static void Admit(string function, Value[] arguments)
    {
        var size = arguments.Sum(value => (long)value.Text!.Length);
        if (function == "replace" && arguments[1].Text is not "" and { } old)
        {
            size += (long)TextSearch.Count(arguments[0].Text!, old) * arguments[2].Text!.Length;
        }
        if (size > LongestText)
        {
            throw new ProblemException(ProblemKind.OverLimit, $"a rule can make a text of at most {LongestText:N0} characters");
        }
        LargeValues.AdmitText(size);
    }

    private long SortKeyOf(Value[] valuesAndOrders)
    {
        var key = new ArrayBufferWriter<byte>();
        foreach (var part in valuesAndOrders.Chunk(2)) SortKeys.Write(part[0], (SortOrder)part[1].Number, key);
        return _symbols.Of(Encoding.Latin1.GetString(key.WrittenSpan));
    }
}
