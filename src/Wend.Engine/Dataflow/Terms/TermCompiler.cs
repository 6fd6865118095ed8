using System.Diagnostics;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages.Paths;
using Wend.Languages.Select;

namespace Wend.Engine.Dataflow.Terms;

/// <summary>The meaning of the terms of <c>select</c>. Each compiles to a function that gives its list of values.</summary>
/// <param name="leafOf">Compiles a term that is given or read from the data, and gives null for any other.</param>
/// <param name="limits">For regular expressions.</param>
/// <param name="effort">Is told of the work.</param>
/// <param name="warnings">Takes what the user should hear of.</param>
internal sealed class TermCompiler(Func<Term, Func<Value[]>?> leafOf, Limits limits, Effort effort, Warnings warnings)
{
    // In a list that doubles, and then in its copy.
    private const int BytesPerListed = 24;

    private readonly QueryBudget _budget = effort.Budget;

    public Func<Value[]> ValuesOf(Term term)
    {
        if (leafOf(term) is { } leaf) return leaf;

        var compute = term switch
        {
            Literal literal => () => [Value.Of(literal.Value)],
            Construction made => new Constructor(this).Of(made),
            Finished finished => new Constructor(this).Of(finished),
            Call call when TestOf(call) is { } holds => () => [Value.Of(holds())],
            Call call => InnerFunctions.TryCompile(call, this) ?? FunctionOf(call),
            _ => throw new UnreachableException(),
        };
        if (!IsConstant(term)) return compute;

        Value[]? known = null;
        return () => known ??= compute();
    }

    public Func<bool> TruthOf(Term term)
    {
        if (term is Call call && !IsConstant(call) && TestOf(call) is { } holds) return holds;

        var values = ValuesOf(term);
        return () => Array.Exists(values(), value => value.IsTrue);
    }

    private static bool IsConstant(Term term) => term is not (Given or Nodes or PlaceKey) && term.Parts.All(IsConstant);

    private static Value[] Concat(Func<Value[]>[] lists)
    {
        List<Value> all = [];
        foreach (var list in lists.Select(list => list()))
        {
            LargeValues.CheckGrowing(((long)all.Count + list.Length) * BytesPerListed);
            all.AddRange(list);
        }
        return [.. all];
    }

    private static int CountOf(Value[] given, int usual) =>
        given is [var first, ..] ? (int)Math.Clamp(first.IsNumeric ? first.Number : 0, 0, int.MaxValue) : usual;

    /// <summary>Null if the call is no test.</summary>
    private Func<bool>? TestOf(Call call)
    {
        if (call.Comparison is { } comparison) return Some(call, (left, right) => Compares(left, comparison, right));

        switch (call.Name)
        {
            case "and" or "or" or "not":
                var parts = Array.ConvertAll(call.Arguments, TruthOf);
                return call.Name switch
                {
                    "and" => () => Array.TrueForAll(parts, part => part()),
                    "or" => () => Array.Exists(parts, part => part()),
                    _ => () => !parts[0](),
                };
            case "exists":
                var values = ValuesOf(call.Arguments[0]);
                return () => values() is not [];
            case "is":
                return Some(call, Comparisons.AreSameNode);
            case "before":
                return Some(call, (left, right) => left is NodeValue
                    && right is NodeValue && Comparisons.ByPlace.Compare(left, right) < 0);
            default:
                var holds = TextTests.Named(call.Name, (call.Arguments.ElementAtOrDefault(1) as Literal)?.Value.Text, limits);
                string? SubjectOf(Value value) => call.Name == "glob" ? value.NameOrText : value.Text;
                return holds is null
                    ? null
                    : Some(call, (left, right) => SubjectOf(left) is { } text && right.Text is { } part && holds(text, part));
        }
    }

    private bool Compares(Value left, Comparison comparison, Value right)
    {
        if (Comparisons.OrdersNumbersAsTexts(left, comparison, right)) warnings.Add(Comparisons.WarningOfTextOrder);
        return Comparisons.Holds(left, comparison, right);
    }

    private Func<bool> Some(Call call, Func<Value, Value, bool> holds)
    {
        var (lefts, rights) = (ValuesOf(call.Arguments[0]), ValuesOf(call.Arguments[1]));
        return () =>
        {
            var others = rights();
            foreach (var left in lefts())
            {
                foreach (var right in others)
                {
                    _budget.CheckCancelled();
                    if (holds(left, right)) return true;
                }
            }
            return false;
        };
    }

    private Func<Value[]> FunctionOf(Call call)
    {
        if (call.Name == "if")
        {
            var (test, branches) = (TruthOf(call.Arguments[0]), Array.ConvertAll(call.Arguments[1..], ValuesOf));
            return () => test() ? branches[0]() : branches.ElementAtOrDefault(1)?.Invoke() ?? [];
        }

        var all = Array.ConvertAll(call.Arguments, ValuesOf);
        Value[] Argument(int at) => at < all.Length ? all[at]() : [];
        return call.Name switch
        {
            "list" => all[0],
            "," => () => Concat(all),
            "coalesce" => () => all.Select(values => values()).FirstOrDefault(values => values.Length > 0) ?? [],
            "distinct" => () => all[0]() is var values && values.Length <= 1 ? values : [.. values.DistinctBy(Comparisons.KeyOf)],
            "sort" => () => [.. Argument(0).Order(Comparisons.ByValue)!],
            "first" => () => [.. Argument(0).Take(CountOf(Argument(1), usual: 1))],
            "last" => () => [.. Argument(0).TakeLast(1)],
            "nth" => () => CountOf(Argument(1), usual: 0) is > 0 and var position
                ? [.. Argument(0).Skip(position - 1).Take(1)]
                : [],
            "join" => () => [Value.Of(LargeValues.Join(
                Argument(1).FirstOrDefault()?.Text, Argument(0).Select(value => value.Text).OfType<string>()))],
            var name when Functions.IsAggregate(name) => () => Aggregate(name, Argument(0)),
            var name => () => ApplyToEach(name, Array.ConvertAll(all, values => values())),
        };
    }

    private Value[] Aggregate(string function, Value[] values)
    {
        var accumulator = new Accumulator(function, onlyGrows: true);
        foreach (var value in values) accumulator.Add(value, 1);
        return warnings.ResultOf(accumulator);
    }

    private Value[] ApplyToEach(string function, Value[][] lists)
    {
        List<Value> results = [];
        var bytes = 0L;
        foreach (var result in CombinationsOf(lists).SelectMany(arguments => ScalarFunctions.Apply(function, arguments)))
        {
            bytes += BytesPerListed + ((long)(result.Text?.Length ?? 0) * sizeof(char));
            _budget.CheckRoom(bytes);
            results.Add(result);
        }
        return [.. results];
    }

    private IEnumerable<Value[]> CombinationsOf(Value[][] lists)
    {
        if (Array.TrueForAll(lists, list => list.Length == 1)) return [Array.ConvertAll(lists, list => list[0])];

        _budget.CheckRoom((long)Math.Min(1e18, lists.Aggregate(100.0, (bytes, list) => bytes * list.Length)));
        return lists.Aggregate<Value[], IEnumerable<Value[]>>(
            [[]], (heads, list) => heads.SelectMany(_ => list, (head, last) => (Value[])[.. head, last]));
    }
}
