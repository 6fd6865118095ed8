using System.Buffers;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Schemas.Graphs;

/// <summary>A graph node's classes, for the workers of the nodes with edges to it.</summary>
internal sealed record NodeClasses(int Node, int[] Classes, int[] Predecessors)
{
    public static IEnumerable<NodeClasses> AllIn(ReadOnlyMemory<byte> packed)
    {
        int[] TakeNumbers() => [.. Packing.Unpack<int>(Packing.TakeField(ref packed).Span)];
        while (!packed.IsEmpty) yield return new NodeClasses(Packing.Take<int>(ref packed), TakeNumbers(), TakeNumbers());
    }

    public void WriteTo(ArrayBufferWriter<byte> output)
    {
        output.Put(Node);
        output.WriteField(Packing.Pack<int>(Classes));
        output.WriteField(Packing.Pack<int>(Predecessors));
    }
}

/// <summary>
/// The greatest fixpoint on a worker's sites. Every node starts in all classes, and loses those that it does not fit.
/// </summary>
internal sealed class Typing(GraphSchema schema, GraphView view, Limits limits, QueryBudget budget)
{
    private readonly ValueReader _values = new(view);
    private readonly AllEdges _incoming = new(view, limits, backward: true);
    private readonly Dictionary<int, int> _ofGraphNodes = [];
    private (int Source, int[] Sets) _ofDocument = (-1, []);
    private bool _hasStarted;

    public ClassSets Sets { get; } = new(schema);

    public AllEdges Edges { get; } = new(view, limits);

    public long VisitCount { get; private set; }

    public IEnumerable<NodeId> GraphNodes => view.Partitions.SelectMany(StageResults.StartsIn).Where(node => node.IsGraphNode);

    /// <summary>For a graph node, it is final only once no worker has changes.</summary>
    public int SetOf(NodeId node)
    {
        if (node.IsGraphNode) return _ofGraphNodes.GetValueOrDefault(node.Index, ClassSets.All);
        if (_ofDocument.Source != node.Source) _ofDocument = (node.Source, SetsOf(view.DocumentOf(node).Content));
        return _ofDocument.Sets[node.Index];
    }

    /// <summary>Takes what other workers found, runs to a local fixpoint, and gives what they must hear.</summary>
    public NodeClasses[] Narrow(NodeClasses[] foreign)
    {
        foreach (var news in foreign) _ofGraphNodes[news.Node] = Sets.NumberOf(news.Classes);
        HashSet<NodeId> due =
            [.. _hasStarted ? foreign.SelectMany(news => news.Predecessors).Select(NodeId.OfGraph).Where(view.Owns) : GraphNodes];
        if (!_hasStarted) budget.Charge(64L * due.Count);
        Dictionary<int, int[]> toTell = [];
        for (_hasStarted = true; due.Count > 0;)
        {
            (var round, due) = (due, []);
            foreach (var node in round.Where(Narrow))
            {
                var predecessors = _incoming.From(node).Select(edge => edge.Node).ToLookup(view.Owns);
                due.UnionWith(predecessors[true]);
                if (predecessors[false].Any()) toTell[node.Index] = [.. predecessors[false].Select(far => far.Index).Distinct()];
            }
        }

        return [.. toTell.Select(node => new NodeClasses(node.Key, Sets[_ofGraphNodes[node.Key]], node.Value))];
    }

    private bool Narrow(NodeId node)
    {
        budget.CheckCancelled();
        VisitCount++;
        var state = Edges.From(node).Aggregate(ClassSets.All, (before, edge) => Sets.After(before, edge.Label, SetOf(edge.Node)));
        var (old, now) = (SetOf(node), Sets.ClassesAt(state, _values.KindOf(node, out _)));
        _ofGraphNodes[node.Index] = now;
        return now != old;
    }

    // Children come after their parent, so one pass from the end settles a tree.
    private int[] SetsOf(Document document)
    {
        var sets = new int[document.Count];
        for (var hasChanged = true; hasChanged; hasChanged &= document.References.Count > 0)
        {
            budget.CheckCancelled();
            (hasChanged, VisitCount) = (false, VisitCount + document.Count);
            for (var node = document.Count - 1; node >= 0; node--)
            {
                if (!document.IsInData(node)) continue;
                var state = ClassSets.All;
                for (var child = node + 1; child < document.Ends[node]; child = document.Ends[child])
                {
                    if (document.LabelOf(child) is not { Kind: not LabelKind.Hidden } label) continue;
                    state = Sets.After(
                        state, label, sets[document.KindOf(child) == NodeKind.Reference ? document.References[child] : child]);
                }

                var set = Sets.ClassesAt(state, _values.KindOf(document, node, out _));
                (sets[node], hasChanged) = (set, hasChanged || set != sets[node]);
            }
        }

        return sets;
    }
}
