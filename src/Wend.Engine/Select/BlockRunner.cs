using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>
/// Runs blocks from start to end: the joins as nested loops over hash indexes, then groups, fusion, order and limit.
/// </summary>
internal sealed class BlockRunner(Evaluator terms)
{
    private const int BytesPerResult = 300;
    private const int ChargedAtOnce = 1024;

    private readonly ConcurrentDictionary<Block, JoinPlan> _plans = [];
    private long _serial;

    /// <summary>Whether the block gives a row even if it has no binding.</summary>
    public static bool IsOneGroup(Block block) => block.IsGrouped && !block.Variables.Exists(variable => variable.IsGroupKey);

    /// <summary>Puts one of a step's values in a binding. <paramref name="place"/> is its place in the step's list.</summary>
    public static void Assign(JoinStep step, Value? value, int place, Value?[] binding)
    {
        if (step is Probe probe)
        {
            probe.Index.Unpack(value!, binding);
            return;
        }
        var variable = ((Expand)step).Variable;
        binding[variable.Slot] = value;
        if (variable.OrderSlot != variable.Slot) binding[variable.OrderSlot] = Value.Of(place);
    }

    public JoinPlan PlanOf(Block block, bool isNested) =>
        _plans.TryGetValue(block, out var plan) ? plan : _plans.GetOrAdd(block, new JoinPlan(block, isNested, SizeOf));

    public Value[] ValuesOf(Selection query, Value?[] binding)
    {
        var rows = RowsOf(query, binding, isNested: true);
        return query.GivesValues
            ? [.. rows.SelectMany(row => row.Members, (_, member) => member.Value).OfType<Value>()]
            : [.. rows.Select(row => new Made(row.Members))];
    }

    public bool HasRow(Selection query, Value?[] binding) => query.Limit > 0 && query.Blocks.Any(block => block.IsGrouped
        ? ResultsOf(block, 0, binding, isNested: true).Count > 0
        : !Run(PlanOf(block, isNested: true), binding, () => false));

    public IEnumerable<Result> RowsOf(Selection query, Value?[] binding, bool isNested)
    {
        var results = Cores.Concat([.. query.Blocks.Select((block, number) => ResultsOf(block, number, binding, isNested))]);
        Result.Sort(results, query);

        var rows = results.Exists(row => Fusion.KeyOf(row) is not null) ? Fusion.Among(results) : results;
        if (query.IsDistinct) rows = rows.DistinctBy(row => Encoding.UTF8.GetString(row.Json.Span));
        return rows.Take((int)Math.Min(query.Limit, int.MaxValue));
    }

    /// <summary>The keys under which a binding is filed in an index, or looks in it.</summary>
    public TableKey[] KeysOf(JoinIndex index, Term? key, Value?[] binding) => key is null ? [default]
        : terms.Evaluate(key, binding) is var values && values is [var only] ? [index.KeyOf(only)]
        : [.. values.Select(index.KeyOf).Distinct()];

    /// <summary>What a step binds in turn. A key of a group binds each value once, or nothing once.</summary>
    public Value?[] ValuesOf(JoinStep step, Value?[] binding)
    {
        if (step is Probe probe)
        {
            var keys = KeysOf(probe.Index, probe.Key, binding);
            return keys is [var only] ? terms.Data.BindingsOf(probe.Index, only) : ReadAll(probe.Index, keys);
        }

        // Results are sorted in the end, and the order in which the sites sent the nodes is the kindest to the cache.
        var variable = ((Expand)step).Variable;
        if (variable is { Source: AtomTerm path, IsGroupKey: false }) return terms.NodesOf(path, binding, inOrder: false);
        var values = terms.Evaluate(variable.Source, binding);
        return !variable.IsGroupKey ? values : values.Length == 0 ? new Value?[1] : [.. values.DistinctBy(Comparisons.KeyOf)];
    }

    /// <summary>Makes something of each binding, on all cores if the first step has many values.</summary>
    public List<T> Collect<T>(IReadOnlyList<JoinStep> steps, Value?[] outer, Action<Value?[], List<T>> make)
    {
        if (steps.Count == 0)
        {
            List<T> only = [];
            make(outer, only);
            return only;
        }
        var values = ValuesOf(steps[0], outer);

        // Indexes are built first, or one core would wait while the other built them alone.
        foreach (var probe in values.Length == 0 ? [] : steps.OfType<Probe>()) terms.Data.BindingsOf(probe.Index, default);
        return Cores.Concat(Cores.Share(values.Length, part =>
        {
            Value?[] binding = [.. outer];
            List<T> made = new(part.GetOffsetAndLength(values.Length).Length);
            var count = 0L;
            Run(steps, 0, values, part, binding, () =>
            {
                make(binding, made);
                if (++count % ChargedAtOnce == 0) terms.Budget.Charge(ChargedAtOnce * BytesPerResult);
                return true;
            });
            return made;
        }));
    }

    public Result ResultOf(Block block, int number, Value?[] binding, Bound? source = null)
    {
        var keys = block.Order.Length == 0 ? [] : KeysOf(block.Order, binding);
        return new Result(number, keys, source ?? BoundOf(block, binding), terms.MembersOf(block.Items, binding));
    }

    /// <summary>Null if the group is gone, or fails <c>having</c>.</summary>
    public Result? ResultOf(Block block, int number, Group group, Value?[] outer)
    {
        if (group.First is null && !IsOneGroup(block)) return null;
        var binding = group.Bind(outer);
        var source = new Bound(group.First?.Source.Places ?? [], Interlocked.Increment(ref _serial));
        return block.Having is null || terms.Holds(block.Having, binding) ? ResultOf(block, number, binding, source) : null;
    }

    public Share ShareOf(Block block, Value?[] binding) => new(
        Comparisons.KeyOf(block.Variables.Where(variable => variable.IsGroupKey).Select(key => binding[key.Slot])),
        BoundOf(block, binding),
        [.. binding],
        [.. block.Aggregates.Select(aggregate => terms.Evaluate(aggregate.Argument, binding))]);

    private long SizeOf(Variable first) => first.Source is AtomTerm path ? terms.Data.SizeOf(path.Atom) : 0;

    /// <summary>Calls <paramref name="found"/> with each binding in place. False if that stopped it by returning false.</summary>
    private bool Run(IReadOnlyList<JoinStep> steps, int level, Value?[] binding, Func<bool> found) =>
        level == steps.Count ? found() : Run(steps, level, ValuesOf(steps[level], binding), Range.All, binding, found);

    private bool Run(IReadOnlyList<JoinStep> steps, int level, Value?[] values, Range part, Value?[] binding, Func<bool> found)
    {
        var (step, (first, count)) = (steps[level], part.GetOffsetAndLength(values.Length));
        for (var place = first; place < first + count; place++)
        {
            terms.Budget.CheckCancelled();
            Assign(step, values[place], place, binding);
            if (terms.AllHold(step.Filters, binding) && !Run(steps, level + 1, binding, found)) return false;
        }
        return true;
    }

    private Value[] ReadAll(JoinIndex index, TableKey[] keys) =>
        [.. keys.SelectMany(key => terms.Data.BindingsOf(index, key)).Distinct()];

    private Value?[] KeysOf(SortKey[] order, Value?[] binding) =>
        Array.ConvertAll(order, key => terms.Evaluate(key.Term, binding).FirstOrDefault());

    private bool Run(JoinPlan plan, Value?[] binding, Func<bool> found) =>
        !terms.AllHold(plan.Guards, binding) || Run(plan.Steps, 0, binding, found);

    private Bound BoundOf(Block block, Value?[] binding)
    {
        var places = new Value?[block.Variables.Count];
        for (var at = 0; at < places.Length; at++) places[at] = binding[block.Variables[at].OrderSlot];
        return new Bound(places, Interlocked.Increment(ref _serial));
    }

    // A row of the usual size is charged with its binding.
    private Result Written(Result result)
    {
        var written = result.Written();
        if (written.WrittenLength > BytesPerResult) terms.Budget.Charge(written.WrittenLength);
        return written;
    }

    private List<Result> ResultsOf(Block block, int number, Value?[] binding, bool isNested)
    {
        var plan = PlanOf(block, isNested);
        if (!isNested && !block.IsGrouped)
        {
            return terms.AllHold(plan.Guards, binding)
                ? Collect<Result>(plan.Steps, binding, (own, made) => made.Add(Written(ResultOf(block, number, own))))
                : [];
        }

        List<Result> results = [];
        Dictionary<string, Group> groups = IsOneGroup(block) ? new() { [""] = new Group(block) } : [];
        var count = 0L;
        Run(plan, binding, () =>
        {
            terms.Budget.CheckRoom(++count * BytesPerResult);
            if (!block.IsGrouped)
            {
                results.Add(ResultOf(block, number, binding));
                return true;
            }
            var share = ShareOf(block, binding);
            (CollectionsMarshal.GetValueRefOrAddDefault(groups, share.GroupKey, out _) ??= new Group(block)).Add(share, 1);
            return true;
        });
        results.AddRange(groups.Values.Select(group => ResultOf(block, number, group, binding)).OfType<Result>());
        return results;
    }
}
