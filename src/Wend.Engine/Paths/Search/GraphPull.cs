using System.Runtime.CompilerServices;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Edges;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Search;

/// <summary>
/// The other direction of a search, for a dense frontier, after Beamer et al. Each node that is not yet reached looks for one
/// edge from a node that is, and mostly finds it at once. Cores take ranges of nodes, so they never write the same word.
/// </summary>
internal sealed class GraphPull(Stepper stepper, QueryBudget budget)
{
    // Rough costs, in following one edge forwards.
    private const int CostOfExpanding = 4;
    private const int EdgesPassedForOne = 10;

    /// <summary>A frontier is not expected to have more than this many times its share of the edges.</summary>
    private const int HubFactor = 200;

    // One node in so many of a large frontier is sampled, and the rest may have so many times their edges.
    private const int LeastSampled = 1024;
    private const int SampleStride = 16;
    private const int SampleMargin = 2;

    private const int SlotsPerBlock = 64;
    private const int LeastBlocksPerCore = 256;

    private readonly GraphView _view = stepper.View;

    /// <summary>Whether it is cheaper to pull along a state's moves than to push from the nodes that wait in it.</summary>
    public bool Pays(ReadOnlySpan<int> waiting, BoundMove[] moves, Func<int, StateQueue> queueOf)
    {
        if (!_view.IsWhole || !Array.TrueForAll(moves, move => move.Step is EdgeStep)) return false;
        var (nodeCount, saving) = (_view.Partitions.Sum(site => (double)site.NodeNames.Count), 0.0);
        foreach (var move in moves)
        {
            var unseenShare = 1 - (queueOf(move.Target).SeenCount / nodeCount);
            saving +=
                (waiting.Length * CostOfExpanding) - (nodeCount * (0.25 + unseenShare))
                    - (unseenShare * EdgeCountOf(move) / EdgesPassedForOne);
        }

        if (saving + moves.Sum(EdgeCountOf) * HubFactor * waiting.Length / nodeCount < 0) return false;

        // Degrees are very uneven, so all are added up unless a sample is far from enough. Most are decided long before the end.
        var tablesBySite = Enumerable.Range(0, 1 << _view.Layout.SiteBits)
            .Select(site => moves.SelectMany(move => move.Filters[site]?.Tables ?? []).ToArray()).ToArray();
        var isSampled = waiting.Length >= LeastSampled;
        if (isSampled
            && saving + (SampleMargin * SampleStride * DegreeOf(waiting, SampleStride, tablesBySite, double.MaxValue)) < 0)
        {
            return false;
        }
        saving += DegreeOf(waiting, stride: 1, tablesBySite, enough: -saving);
        return saving > 0;
    }

    /// <summary>Adds to a queue all that a move leads to from the nodes seen in its state.</summary>
    public void Pull(ulong[] from, BoundMove move, StateQueue into)
    {
        var back = (EdgeStep)move.Step.Reversed();
        var (filters, before) = (stepper.FiltersOf(back), into.Seen.ToArray());
        var blockCount = (_view.Partitions.Max(site => site.EdgesGoing(back.Backward).Packed.SlotCount) / SlotsPerBlock) + 1;
        Cores.Share(blockCount, LeastBlocksPerCore, blocks =>
        {
            foreach (var site in _view.Partitions.Select(partition => partition.Site))
            {
                budget.CheckCancelled();
                foreach (var table in filters[site]!.Tables) Pull(from, into.Seen, table, filters[site]!, site, blocks);
            }
            return true;
        });

        // The packed rows of these nodes are out of date, or they have none.
        var backwards = new BoundMove(back, 0, filters);
        foreach (var partition in _view.Partitions)
        {
            foreach (var id in filters[partition.Site]!.Edges.ChangedSlots.Select(
                slot => _view.Layout.IdOf(partition.Site, slot)))
            {
                if (id < _view.NodeIdBound
                    && stepper.Follow(NodeId.OfGraph(id), backwards).Exists(hop => from.Has(hop.Node.Index)))
                {
                    into.Seen.Set(id);
                }
            }
        }
        into.QueueNewSince(before);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long DegreeOf(ReadOnlySpan<int> nodes, int stride, Adjacency[][] tablesBySite, double enough)
    {
        var (layout, degree) = (_view.Layout, 0L);
        for (var at = 0; degree <= enough && at < nodes.Length; at += stride)
        {
            foreach (var table in tablesBySite[layout.SiteOf(nodes[at])])
            {
                var (start, end) = table.RowOf(layout.SlotOf(nodes[at]));
                degree += end - start;
            }
        }
        return degree;
    }

    private static double EdgeCountOf(BoundMove move)
    {
        var count = 0.0;
        foreach (var filter in move.Filters)
        {
            foreach (var table in filter?.Tables ?? []) count += table.Far.Length;
        }
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pull(ulong[] from, ulong[] seen, Adjacency table, LabelFilter filter, int site, Range blocks)
    {
        ReadOnlySpan<int> first = table.First.Span, far = table.Far.Span, labels = table.Labels.Span;
        var siteBits = _view.Layout.SiteBits;
        var overlaid = filter.Edges.ChangeCount > 0 ? filter.Edges : null;
        var end = (int)Math.Min(first.Length - 1, (long)blocks.End.Value * SlotsPerBlock);
        for (var slot = blocks.Start.Value * SlotsPerBlock; slot < end; slot++)
        {
            var (id, index, last) = ((slot << siteBits) | site, first[slot], first[slot + 1]);
            if (index == last || seen.Has(id) || overlaid?.IsOverlaid(slot) == true) continue;
            while (index < last && !(from.Has(far[index]) && (labels.IsEmpty || filter.Matches(labels[index])))) index++;
            if (index < last) seen[id >> 6] |= 1UL << id;
        }
    }
}
