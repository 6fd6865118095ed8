using System.Runtime.CompilerServices;
using Wend.Graph.Edges;

namespace Wend.Graph.Changes;

/// <summary>Applies parts to a partition's edges. It saves up what it can, so that many sources are packed in one pass.</summary>
internal sealed class EdgeChanges(Partition partition)
{
    private const int BlockLength = 4096;

    private readonly HashSet<int> _dropped = [];
    private readonly Dictionary<int, List<(SourcePart Part, int[] SiteLabels)>> _added = [];
    private Partition _partition = partition;

    public void Add(SourcePart part)
    {
        if (part.Kind == ChangeKind.Replace)
        {
            if (_partition.EdgeHolders.Contains(part.Source)) _dropped.Add(part.Source);
            _added.Remove(part.Source);
        }
        if (part.Edges.Count == 0) return;

        if (part.Kind == ChangeKind.RemoveEdges)
        {
            Finish();
            _partition = _partition with
            {
                Outgoing = _partition.Outgoing.Remove(
                    Matching(part, backward: false), _partition.NodeNames.Count, _partition.Labels.Count),
                Incoming = _partition.Incoming.Remove(
                    Matching(part, backward: true), _partition.NodeNames.Count, _partition.Labels.Count),
            };
            return;
        }
        if (!_added.TryGetValue(part.Source, out var parts)) _added[part.Source] = parts = [];
        parts.Add((part, _partition.Labels.InternAll(part.Labels)));
    }

    public Partition Finish()
    {
        if (_dropped.Count + _added.Count == 0) return _partition;

        (SourcePart Part, int[] SiteLabels)[] added = [.. _added.Values.SelectMany(parts => parts)];
        var bound = _partition.NodeIdBound;
        foreach (var run in added.SelectMany(part => part.Part.Edges)) bound = Math.Max(bound, IdBoundOf(run.Span));

        var (slotCount, labelCount) = (_partition.NodeNames.Count, _partition.Labels.Count);
        _partition = _partition with
        {
            Outgoing = _partition.Outgoing.Replace(_dropped, OwnEnds(added, backward: false), slotCount, labelCount),
            Incoming = _partition.Incoming.Replace(_dropped, OwnEnds(added, backward: true), slotCount, labelCount),
            EdgeHolders = _partition.EdgeHolders.Except(_dropped).Union(_added.Keys),
            NodeIdBound = bound,
        };
        _dropped.Clear();
        _added.Clear();
        return _partition;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int IdBoundOf(ReadOnlySpan<Edge> edges)
    {
        // Each end is compared with the greatest so far, which is predictable, and not with the other end, which is not.
        var greatest = -1;
        foreach (var edge in edges) greatest = Math.Max(Math.Max(greatest, edge.Source), edge.Target);
        return greatest + 1;
    }

    // One predicate may be stored under several labels, one for each way that Turtle files abbreviate it.
    private List<HeldEdge> Matching(SourcePart part, bool backward)
    {
        var spellings = _partition.Labels.ToArray().Index().Where(label => label.Item.Kind == LabelKind.Predicate)
            .ToLookup(label => (label.Item.Namespace, label.Item.Local), label => label.Index);
        return
        [
            .. from block in OwnEnds([(part, [.. Enumerable.Range(0, part.Labels.Length)])], backward)
               from edge in block.ToArray()
               from label in spellings[(part.Labels[edge.Label].Namespace, part.Labels[edge.Label].Local)]
               select edge with { Label = label },
        ];
    }

    /// <summary>The parts' edges that start on this site when followed in one direction, in blocks that share a buffer.</summary>
    private IEnumerable<ReadOnlyMemory<HeldEdge>> OwnEnds((SourcePart Part, int[] SiteLabels)[] parts, bool backward)
    {
        HeldEdge[] buffer = [];
        foreach (var (part, siteLabels) in parts)
        {
            foreach (var run in part.Edges)
            {
                for (var start = 0; start < run.Length; start += BlockLength)
                {
                    var block = run.Slice(start, Math.Min(BlockLength, run.Length - start));
                    if (buffer.Length < block.Length) buffer = new HeldEdge[block.Length];
                    yield return buffer.AsMemory(0, KeepOwnEnds(block.Span, siteLabels, part.Source, backward, buffer));
                }
            }
        }
    }

    // Half of the edges are kept, in no pattern, so this has no branch. It runs at start-up, too soon for tiered compilation.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int KeepOwnEnds(ReadOnlySpan<Edge> edges, int[] siteLabels, int holder, bool backward, HeldEdge[] kept)
    {
        var (siteBits, site, count) = (_partition.Layout.SiteBits, _partition.Site, 0);
        var siteMask = (1 << siteBits) - 1;
        foreach (var (source, label, target) in edges)
        {
            var (near, far) = backward ? (target, source) : (source, target);
            kept[count] = new HeldEdge(near >> siteBits, siteLabels[label], far, holder);
            count += (near & siteMask) == site ? 1 : 0;
        }
        return count;
    }
}
