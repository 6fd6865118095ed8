using System.Runtime.InteropServices;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Reading;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages.Paths;
using Wend.Languages.Select;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>A <see cref="Lookup"/> for a <see cref="TermGoal"/>. Where its value is no node, each path leads nowhere.</summary>
internal sealed class TermLookup : Lookup
{
    /// <summary>A node mostly comes in many bindings, so a value that took this much work is remembered.</summary>
    private const int LeastWorkRemembered = 64;
    private const int MostRemembered = 1 << 12;
    private const int CharactersPerWork = 256;

    private readonly Func<Value[]> _term;
    private readonly Columns _output;
    private readonly Operator _next;
    private readonly CurrentStep _step;
    private readonly Workspace _workspace;
    private readonly Dictionary<long, Value[]> _remembered = [];
    private readonly List<LocalPath?> _paths = [];

    // What the term is being evaluated for.
    private NodeFacts? _facts;
    private NodeId? _node;

    public TermLookup(TermGoal goal, Columns input, Columns output, Operator next, CurrentStep step, Workspace workspace)
        : base(goal, input, output, next, step, workspace.Effort)
    {
        (_output, _next, _step, _workspace) = (output, next, step, workspace);
        _term = workspace.CompilerWith(LeafOf).ValuesOf(goal.Term);
    }

    public override void Push(long rank, long weight)
    {
        _output.Frame.Set(_output.Slots[0], Evaluate(_step.Data.Facts));
        _next.Push(rank, weight);
    }

    public override List<(long First, long Second)> Ask(NodeFacts facts)
    {
        var isGone = Symbols.IsNode(Input.First) && !facts.IsInData(Input.First);
        return isGone ? [] : [(_workspace.Symbols.OfList(Evaluate(facts)), 0)];
    }

    public override void EndStep() => Read(null);

    private void Read(NodeFacts? facts)
    {
        _facts = facts;
        _remembered.Clear();
        CollectionsMarshal.AsSpan(_paths).Clear();
    }

    private Value[] Evaluate(NodeFacts facts)
    {
        if (_facts != facts) Read(facts);
        var (input, effort) = (Input.First, _workspace.Effort);
        if (_remembered.Count > 0 && _remembered.TryGetValue(input, out var known)) return known;

        _node = Symbols.IsNode(input) ? new NodeId(input) : null;
        var workBefore = effort.Work;
        var values = _term();
        if (_remembered.Count == MostRemembered) _remembered.Clear();
        if (effort.Work - workBefore >= LeastWorkRemembered) _remembered[input] = values;
        return values;
    }

    private Func<Value[]>? LeafOf(Term term)
    {
        if (term is PlaceKey) return () => [_facts!.NodeValues.PlaceKeyOf(_node!.Value)];
        if (term is not Nodes { Path: var path, Wanted: var wanted }) return null;
        if (path is Sequence { Parts: [] }) return () => _node is { } node ? [NodeValueOf(node, wanted)] : [];

        var number = _paths.Count;
        _paths.Add(null);
        return () => _node is { } node ? NodeValuesOf((_paths[number] ??= _facts!.Paths[path]).EndsFrom(node), wanted) : [];
    }

    private Value[] NodeValuesOf(List<NodeId> nodes, Wanted wanted)
    {
        var (values, bytes) = (new Value[nodes.Count], 0L);
        for (var at = 0; at < values.Length; at++)
        {
            var value = NodeValueOf(nodes[at], wanted);
            values.AsSpan()[at] = value;
            if (at > 0) _workspace.Budget.CheckRoom(bytes += value.Bytes);
        }
        if (nodes is [var first, .., var last] && (first.IsGraphNode || first.Source != last.Source))
        {
            Array.Sort(values, Comparisons.ByPlace);
        }
        return values;
    }

    private NodeValue NodeValueOf(NodeId node, Wanted wanted)
    {
        var value = _facts!.NodeValues.Of(node, wanted);
        _workspace.Effort.Spend(1 + (int)(value.Bytes / sizeof(char) / CharactersPerWork));
        return value;
    }
}
