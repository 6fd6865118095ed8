using System.Collections.Concurrent;
using System.Diagnostics;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>Where an evaluator finds what does not depend on the binding. A view's also notes who asked.</summary>
internal interface IDataSource
{
    /// <summary>The number of nodes of an atom that runs from the starts.</summary>
    long SizeOf(Atom atom);

    /// <summary>The origin of an atom that runs from the starts is the default.</summary>
    Value[] NodesOf(Atom atom, NodeId origin, bool inOrder);

    Value[] LabelsOf(Atom atom, NodeId origin, NodeId end);

    Value[] BindingsOf(JoinIndex index, TableKey key);

    /// <summary>The values of a term with no free variable, which are worked out once.</summary>
    Value[] Shared(Term term, Func<Value[]> evaluate);
}

/// <summary>
/// The meaning of terms, for a <b>binding</b>: an array with a value in the slot of each variable that is bound.
/// </summary>
internal sealed class Evaluator(IDataSource data, Limits limits, QueryBudget budget)
{
    // In a list that doubles, and then in its copy.
    private const int BytesPerMember = 72;
    private const int BytesPerListed = 24;

    private readonly ConcurrentDictionary<Term, Pattern> _patterns = [];
    private readonly ConcurrentDictionary<Term, Value[]> _constants = [];

    public IDataSource Data => data;

    public QueryBudget Budget => budget;

    public BlockRunner Blocks => field ??= new BlockRunner(this);

    /// <summary>Null if the path starts at something that is no node.</summary>
    public static NodeId? OriginOf(AtomTerm path, Value?[] binding) =>
        path.Origin is null ? default(NodeId) : (binding[path.Origin.Slot] as Cell)?.Node;

    public Value[] NodesOf(AtomTerm path, Value?[] binding, bool inOrder) =>
        OriginOf(path, binding) is { } origin ? data.NodesOf(path.Atom, origin, inOrder) : [];

    public Value[] Evaluate(Term term, Value?[] binding) => term switch
    {
        VariableTerm use => binding[use.Variable.Slot] is { } value ? [value] : [],
        AtomTerm path => NodesOf(path, binding, inOrder: true),
        Literal literal => _constants.TryGetValue(term, out var known) ? known : _constants[term] = [Value.Of(literal.Value)],
        EdgeLabels edge =>
            data.LabelsOf(edge.Atom, ((Cell)binding[edge.Origin.Slot]!).Node, ((Cell)binding[edge.End.Slot]!).Node),
        AggregateTerm use => [.. ((Several)binding[use.Aggregate.Slot]!).Values.OfType<Value>()],
        { FreeSlots.Count: 0 } => Share(term, binding),
        _ => Compute(term, binding),
    };

    public bool AllHold(List<Term> conditions, Value?[] binding)
    {
        foreach (var condition in conditions)
        {
            if (!Holds(condition, binding)) return false;
        }
        return true;
    }

    public bool Holds(Term term, Value?[] binding) =>
        (term is Call { FreeSlots.Count: > 0 } call ? Test(call, binding) : null)
            ?? Array.Exists(Evaluate(term, binding), value => value.IsTrue);

    public Member[] MembersOf(Item[] items, Value?[] binding)
    {
        List<Member> members = new(items.Length);
        foreach (var item in items)
        {
            var values = Evaluate(item.Value, binding);
            var isList = item.Value is Call { Name: "list" } or AggregateTerm { Aggregate.Function: "list" }
                || (item is { Label: not null, Value: Selection });
            if (item.Label is null)
            {
                AddMembers(members, null, item.UsualLabel, values, isList);
                continue;
            }
            foreach (var label in Evaluate(item.Label, binding))
            {
                AddMembers(members, label.Text ?? (label as Cell)?.Id ?? "", "", values, isList);
            }
        }
        return Fusion.Within(members);
    }

    private static void AddMembers(List<Member> members, string? label, string usualLabel, Value[] values, bool isList)
    {
        if (isList && values.Length == 0) members.Add(new Member(label ?? usualLabel, null, IsInList: true));
        foreach (var value in values)
        {
            LargeValues.CheckGrowing((long)members.Count * BytesPerMember);
            if (label is null && !isList && value is Made { Key: null } made) members.AddRange(made.Members);
            else members.Add(new Member(label ?? (isList ? null : (value as Copied)?.Label) ?? usualLabel, value, isList));
        }
    }

    private static Value[] Concat(IEnumerable<Value[]> lists)
    {
        List<Value> all = [];
        foreach (var list in lists)
        {
            LargeValues.CheckGrowing(((long)all.Count + list.Length) * BytesPerListed);
            all.AddRange(list);
        }
        return [.. all];
    }

    private static int CountOf(Value[] given, int usual) =>
        given is [var first, ..] ? (int)Math.Clamp(first.IsNumeric ? first.Number : 0, 0, int.MaxValue) : usual;

    private Value[] Share(Term term, Value?[] binding) => data.Shared(term, () => Compute(term, binding));

    private Value[] Compute(Term term, Value?[] binding) => term switch
    {
        Selection query => Blocks.ValuesOf(query, binding),
        Construction made => [new Made(MembersOf(made.Items, binding), made.Skolem is null ? null : KeyOf(made.Skolem, binding))],
        Call call => Test(call, binding) is { } truth ? [Value.Of(truth)] : Apply(call, binding),
        _ => throw new UnreachableException(),
    };

    // An object whose key lacks a part is like no other.
    private string? KeyOf(Call skolem, Value?[] binding) =>
        Array.ConvertAll(skolem.Arguments, argument => Evaluate(argument, binding)) is var parts
            && parts.All(part => part.Length > 0)
            ? $"{skolem.Name}({LargeValues.Join(",", parts.Select(Comparisons.KeyOf))})"
            : null;

    /// <summary>Null if the call is no test.</summary>
    private bool? Test(Call call, Value?[] binding)
    {
        if (call.Comparison is not { } comparison) return TestNamed(call, binding);
        var (lefts, rights) = (Evaluate(call.Arguments[0], binding), Evaluate(call.Arguments[1], binding));
        foreach (var left in lefts)
        {
            foreach (var right in rights)
            {
                budget.CheckCancelled();
                if (Comparisons.Holds(left, comparison, right)) return true;
            }
        }
        return false;
    }

    private bool? TestNamed(Call call, Value?[] binding)
    {
        Value[] Argument(int at) => Evaluate(call.Arguments[at], binding);
        bool Some(Func<Value, Value, bool> holds)
        {
            var rights = Argument(1);
            return Argument(0).Any(left => rights.Any(right =>
            {
                budget.CheckCancelled();
                return holds(left, right);
            }));
        }

        bool SomeText(Func<string, string, bool> holds) =>
            Some((left, right) => left.Text is { } text && right.Text is { } part && holds(text, part));

        return call.Name switch
        {
            "and" => call.Arguments.All(part => Holds(part, binding)),
            "or" => call.Arguments.Any(part => Holds(part, binding)),
            "not" => !Holds(call.Arguments[0], binding),
            "exists" => call.Arguments[0] is Selection query ? Blocks.HasRow(query, binding) : Argument(0).Length > 0,
            "is" => Some(Comparisons.AreSameNode),
            "before" => Some((left, right) => left is Cell && right is Cell && Comparisons.ByPlace.Compare(left, right) < 0),
            "contains" => SomeText(TextSearch.Contains),
            "starts-with" => SomeText((text, part) => text.StartsWith(part, StringComparison.Ordinal)),
            "ends-with" => SomeText((text, part) => text.EndsWith(part, StringComparison.Ordinal)),
            "matches" => SomeText((text, pattern) =>
                (_patterns.TryGetValue(call, out var known)
                    ? known
                    : _patterns[call] = new Pattern(pattern, mustMatchWhole: false, limits)).IsMatch(text)),
            _ => null,
        };
    }

    private Value[] Apply(Call call, Value?[] binding)
    {
        budget.CheckCancelled();
        Value[] Argument(int at) => at < call.Arguments.Length ? Evaluate(call.Arguments[at], binding) : [];
        var all = call.Arguments.Select(argument => Evaluate(argument, binding));
        return call.Name switch
        {
            "list" => Argument(0),
            "," => Concat(all),
            "if" => Argument(Holds(call.Arguments[0], binding) ? 1 : 2),
            "coalesce" => all.FirstOrDefault(values => values.Length > 0) ?? [],
            "distinct" => [.. Argument(0).DistinctBy(Comparisons.KeyOf)],
            "sort" => [.. Argument(0).Order(Comparisons.ByValue)!],
            "first" => [.. Argument(0).Take(CountOf(Argument(1), usual: 1))],
            "last" => [.. Argument(0).TakeLast(1)],
            "nth" => CountOf(Argument(1), usual: 0) is > 0 and var place ? [.. Argument(0).Skip(place - 1).Take(1)] : [],
            "join" => [Value.Of(LargeValues.Join(
                Argument(1).FirstOrDefault()?.Text, Argument(0).Select(value => value.Text).OfType<string>()))],
            var name when Functions.IsAggregate(name) => Accumulator.Of(name, Argument(0)),
            var name => ApplyToEach(name, [.. all]),
        };
    }

    private Value[] ApplyToEach(string function, Value[][] lists)
    {
        List<Value> results = [];
        var bytes = 0L;
        foreach (var result in CombinationsOf(lists).SelectMany(arguments => ScalarFunctions.Apply(function, arguments)))
        {
            bytes += BytesPerListed + ((long)(result.Text?.Length ?? 0) * sizeof(char));
            budget.CheckRoom(bytes);
            results.Add(result);
        }
        return [.. results];
    }

    private IEnumerable<Value[]> CombinationsOf(Value[][] lists)
    {
        budget.CheckRoom((long)Math.Min(1e18, lists.Aggregate(100.0, (bytes, list) => bytes * list.Length)));
        return lists.Aggregate<Value[], IEnumerable<Value[]>>(
            [[]], (heads, list) => heads.SelectMany(_ => list, (head, last) => (Value[])[.. head, last]));
    }
}
