using System.Numerics;
using System.Runtime.CompilerServices;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Edges;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Product;

/// <summary>
/// Counts pairs among graph nodes by a search from each start, on all cores. Where each reaches little, as in a hierarchy, that
/// is far cheaper than making the product graph. Where they do not, it soon gives up.
/// </summary>
internal sealed class SparsePairs
{
    private const int MostWorkPerStart = 128;

    /// <summary>The work that a core may do before it is held to that mean.</summary>
    private const int FirstAllowance = 1 << 20;

    /// <summary>A core takes the starts of so many words of their bitset at a time.</summary>
    private const int WordsPerBlock = 64;

    /// <summary>
    /// If one node in so many is a start, a pass over the tables is the quickest way to drop those with no first step.
    /// </summary>
    private const int LeastShareSifted = 8;

    private readonly Stepper _stepper;
    private readonly QueryBudget _budget;
    private readonly Lane[][] _lanes;
    private readonly bool[] _isFinal;
    private readonly bool _hasSeveralFinals;
    private readonly VisitSet _seen;
    private long _allowance = FirstAllowance;

    private SparsePairs(Stepper stepper, Lane[][] lanes, QueryBudget budget)
    {
        (_stepper, _lanes, _budget, _seen) = (stepper, lanes, budget, new VisitSet(budget));
        _isFinal = [.. stepper.Automaton.IsFinal];
        _hasSeveralFinals = _isFinal.Count(isFinal => isFinal) > 1;
    }

    /// <summary>Null if it does not apply, or has given up.</summary>
    public static long? TryCount(Func<Stepper> newStepper, NodeSet starts, QueryBudget budget)
    {
        var first = newStepper();
        var followsOnlyEdges = first.Automaton.Moves.All(moves => moves.All(move => move.Step is EdgeStep));
        if (!first.View.IsWhole || starts.Sources.Any() || !followsOnlyEdges) return null;

        Lane[][] lanes = [.. first.Automaton.States.Select(state => first.MovesOf(state).SelectMany(Lane.AllOf).ToArray())];
        var words = starts.GraphBits();
        var hasManyStarts = words.CountSet() * LeastShareSifted >= first.View.NodeIdBound;
        if (hasManyStarts && first.View.IsAllPacked && !first.Automaton.IsFinal[0])
        {
            words = words.Without(words.Without(NodesWithEdgesIn(lanes[0], first.View)));
        }
        var blockCount = (words.Length + WordsPerBlock - 1) / WordsPerBlock;
        var searches = new SparsePairs?[Math.Clamp(blockCount / 2, 1, Environment.ProcessorCount)];
        var (total, hasGivenUp) = (0L, false);
        Cores.Spread(blockCount, searches.Length, (core, block) =>
        {
            if (Volatile.Read(ref hasGivenUp)) return;
            var search = searches[core] ??= new SparsePairs(core == 0 ? first : newStepper(), lanes, budget);
            if (search.Count(words, block * WordsPerBlock) is { } count) Interlocked.Add(ref total, count);
            else Volatile.Write(ref hasGivenUp, true);
        });
        return hasGivenUp ? null : total;
    }

    private static ulong[] NodesWithEdgesIn(Lane[] lanes, GraphView view)
    {
        var ids = Bits.ForCount(view.NodeIdBound);
        foreach (var lane in lanes)
        {
            foreach (var (site, table) in lane.Tables.Index())
            {
                if (table is not null) MarkNearEnds(table, lane.Filters[site]!, view.Layout, site, ids);
            }
        }
        return ids;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MarkNearEnds(Adjacency table, LabelFilter filter, SiteLayout layout, int site, ulong[] ids)
    {
        ReadOnlySpan<int> first = table.First.Span, labels = table.Labels.Span;
        for (int index = 0, slot = 0; index < labels.Length; index++)
        {
            if (!filter.Matches(labels[index])) continue;
            slot = Sorted.FirstAbove(first, index, slot) - 1;
            ids.Set(layout.IdOf(site, slot));
        }
        for (var slot = 0; !table.IsMixed && slot < first.Length - 1; slot++)
        {
            var id = layout.IdOf(site, slot);
            ids[id >> 6] |= (first[slot] < first[slot + 1] ? 1UL : 0) << id;
        }
    }

    private long? Count(ulong[] starts, int firstWord)
    {
        var count = 0L;
        for (var at = firstWord; at < Math.Min(starts.Length, firstWord + WordsPerBlock); at++)
        {
            _budget.CheckCancelled();
            for (var word = starts[at]; word != 0; word &= word - 1)
            {
                count += CountEndsFrom((at << 6) + BitOperations.TrailingZeroCount(word));
                if (_allowance < 0) return null;
            }
        }
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CountEndsFrom(int start)
    {
        var (view, seen, count) = (_stepper.View, _seen, 0);
        var (layout, isAllPacked, allowance) = (view.Layout, view.IsAllPacked, _allowance + MostWorkPerStart);
        seen.Restart(start, state: 0);
        for (var taken = 0; taken < seen.Count && allowance >= 0; taken++)
        {
            var (node, state) = seen[taken];
            if (state == VisitSet.NoState) continue;

            // A node that is reached in two final states is one end.
            if (_isFinal[state] && (!_hasSeveralFinals || seen.Add(node, VisitSet.NoState))) count++;
            if (!isAllPacked && view.MayHaveChanged(node))
            {
                allowance -= FollowChanged(node, state);
                continue;
            }
            var (site, slot) = (layout.SiteOf(node), layout.SlotOf(node));
            foreach (var lane in _lanes[state])
            {
                if (lane.Tables[site] is not { } table) continue;
                var (index, end) = table.RowOf(slot);
                for (allowance -= 1 + end - index; index < end; index++)
                {
                    if (table.IsMixed && !lane.Filters[site]!.Matches(table.Labels[index])) continue;
                    seen.Add(table.Far[index], lane.Target);
                }
            }
        }
        _allowance = allowance;
        return count;
    }

    private int FollowChanged(int node, int state)
    {
        var work = 1;
        foreach (var move in _stepper.MovesOf(state))
        {
            var hops = _stepper.Follow(NodeId.OfGraph(node), move);
            foreach (var hop in hops) _seen.Add(hop.Node.Index, move.Target);
            work += hops.Count;
        }
        return work;
    }
}
