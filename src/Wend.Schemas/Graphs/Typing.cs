using System.Buffers;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Languages.Schemas;

namespace Wend.Schemas.Graphs;

/// <summary>A graph node's classes, for the workers of the nodes whose classes depend on them.</summary>
internal sealed record NodeClasses(int Node, int[] Classes, int[] Neighbours)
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
        output.WriteField(Packing.Pack<int>(Neighbours));
    }
}

/// <summary>
/// The greatest fixpoint on a worker's sites. Every node starts in all classes, and loses those that it does not fit.
/// </summary>
internal sealed class Typing(GraphSchema schema, GraphView view, Limits limits, QueryBudget budget)
{
    private readonly ValueReader _values = new(view);
    private readonly Dictionary<int, int> _ofGraphNodes = [];
    private (int Source, int[] Sets) _ofDocument = (-1, []);
    private bool _hasStarted;

    public ClassSets Sets { get; } = new(schema);

    public AllEdges Edges { get; } = new(view, limits);

    public AllEdges Incoming { get; } = new(view, limits, backward: true);

    public long VisitCount { get; private set; }

    public IEnumerable<NodeId> GraphNodes => view.Partitions.SelectMany(StageResults.StartsIn).Where(node => node.IsGraphNode);

    /// <summary>For a graph node, it is final only once no worker has changes.</summary>
    public int SetOf(NodeId node)
    {
        if (node.IsGraphNode) return _ofGraphNodes.GetValueOrDefault(node.Index, ClassSets.All);
        if (_ofDocument.Source != node.Source) _ofDocument = (node.Source, SetsOf(view.DocumentOf(node).Content));
        return _ofDocument.Sets[node.Index];
    }

    /// <summary>
    /// A round of an exchange: takes what others found, runs to a local fixpoint, and gives what they must hear.
    /// </summary>
    public Bucket[] Narrow(Delivery delivery)
    {
        var outbox = new Outbox(delivery, view.Layout);
        foreach (var change in Narrow([.. delivery.Inbox.SelectMany(bucket => NodeClasses.AllIn(bucket.Bytes))]))
        {
            var workers = change.Neighbours.Select(node => delivery.WorkerOfSite[view.Layout.SiteOf(node)]);
            foreach (var worker in workers.Distinct()) change.WriteTo(outbox.For(worker));
        }
        return outbox.Take();
    }

    private NodeClasses[] Narrow(NodeClasses[] foreign)
    {
        foreach (var news in foreign) _ofGraphNodes[news.Node] = Sets.NumberOf(news.Classes);
        HashSet<NodeId> due =
            [.. _hasStarted ? foreign.SelectMany(news => news.Neighbours).Select(NodeId.OfGraph).Where(view.Owns) : GraphNodes];
        if (!_hasStarted) budget.Charge(64L * due.Count);
        Dictionary<int, int[]> toTell = [];
        for (_hasStarted = true; due.Count > 0;)
        {
            (var round, due) = (due, []);
            foreach (var node in round.Where(Narrow))
            {
                var edges = Incoming.From(node).Concat(schema.HasIncoming ? Edges.From(node) : []);
                var neighbours = edges.Select(edge => edge.Node).ToLookup(view.Owns);
                due.UnionWith(neighbours[true]);
                if (neighbours[false].Any()) toTell[node.Index] = [.. neighbours[false].Select(far => far.Index).Distinct()];
            }
        }

        return [.. toTell.Select(node => new NodeClasses(node.Key, Sets[_ofGraphNodes[node.Key]], node.Value))];
    }

    /// <summary>An edge of a document is known by the node that has its label.</summary>
    private static IEnumerable<int> EdgesTo(int node, Document document) =>
        document.ReferrersOf(node).Append(node).Where(edge => edge > 0);

    private bool Narrow(NodeId node)
    {
        budget.CheckCancelled();
        VisitCount++;
        var state = Edges.From(node).Aggregate(ClassSets.All, (before, edge) => Sets.After(before, edge.Label, SetOf(edge.Node)));
        var (old, now) = (SetOf(node), Sets.ClassesAt(state, _values.KindOf(node, out _)));
        if (schema.HasIncoming) now = Sets.Meeting(now, [.. Incoming.From(node).Select(edge => (edge.Label, SetOf(edge.Node)))]);
        _ofGraphNodes[node.Index] = now;
        return now != old;
    }

    /// <summary>By node. Children come after their parent, so one pass settles a tree, unless classes look up as well.</summary>
    public int[] SetsOf(Document document)
    {
        var sets = new int[document.Count];
        (Label, int) SeenFromBelow(int edge) => (document.LabelOf(edge), sets[document.Parents[edge]]);

        for (var hasChanged = true; hasChanged; hasChanged &= document.References.Count > 0 || schema.HasIncoming)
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
                if (schema.HasIncoming) set = Sets.Meeting(set, [.. EdgesTo(node, document).Select(SeenFromBelow)]);
                (sets[node], hasChanged) = (set, hasChanged || set != sets[node]);
            }
        }

        return sets;
    }
}
