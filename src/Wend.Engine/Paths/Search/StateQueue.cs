using System.Numerics;
using System.Runtime.CompilerServices;
using Wend.Engine.Runtime;
using Wend.Graph.Collections;

namespace Wend.Engine.Paths.Search;

/// <summary>The graph nodes seen in one state, and those among them that are still to be expanded.</summary>
internal sealed class StateQueue(ulong[] seen, QueryBudget budget)
{
    private int[] _nodes = new int[16];
    private int _head;
    private int _tail;
    private long _takenCount;

    public ulong[] Seen => seen;

    public long SeenCount => _takenCount + Waiting.Length;

    public ReadOnlySpan<int> Waiting => _nodes.AsSpan(_head.._tail);

    public bool IsEmpty => _head == _tail;

    /// <summary>Whether the search has this state on its agenda.</summary>
    public bool IsScheduled { get; set; }

    /// <summary>Queues those of some nodes that are new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<int> ids)
    {
        if (_nodes.Length - _tail < ids.Length) MakeRoom(ids.Length);
        var (words, nodes, tail) = (seen, _nodes, _tail);
        foreach (var id in ids)
        {
            // Whether a node is new is unpredictable, so there is no branch on it: the tail moves on or not.
            ref var word = ref words[id >> 6];
            nodes[tail] = id;
            tail += (int)(~word >> id) & 1;
            word |= 1UL << id;
        }
        _tail = tail;
    }

    /// <summary>Moves the oldest waiting nodes into <paramref name="batch"/>, and returns how many.</summary>
    public int Take(Span<int> batch)
    {
        var count = Math.Min(batch.Length, _tail - _head);
        _nodes.AsSpan(_head, count).CopyTo(batch);
        Skip(count);
        return count;
    }

    public void Skip(int count) => (_head, _takenCount) = (_head + count, _takenCount + count);

    /// <summary>Queues those of a bitset's nodes that are new. It is quick where the set is empty.</summary>
    public void AddAll(ulong[] ids)
    {
        Span<int> batch = stackalloc int[64];
        for (var at = 0; ids.AsSpan(at).IndexOfAnyExcept(0UL) is >= 0 and var skipped; at++)
        {
            at += skipped;
            var count = 0;
            for (var word = ids[at]; word != 0; word &= word - 1)
            {
                batch[count++] = (at << 6) + BitOperations.TrailingZeroCount(word);
            }
            Add(batch[..count]);
        }
    }

    /// <summary>Queues the nodes that were marked as seen directly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void QueueNewSince(ulong[] before)
    {
        var fresh = seen.Without(before);
        MakeRoom((int)fresh.CountSet());
        var (nodes, tail) = (_nodes, _tail);
        for (var at = 0; at < fresh.Length; at++)
        {
            for (var word = fresh[at]; word != 0; word &= word - 1)
            {
                nodes[tail++] = (at << 6) + BitOperations.TrailingZeroCount(word);
            }
        }
        _tail = tail;
    }

    private void MakeRoom(int extra)
    {
        var waiting = _nodes.AsSpan(_head.._tail);
        if ((waiting.Length + (long)extra) * 2 > _nodes.Length)
        {
            var capacity = (int)Math.Min(Array.MaxLength, (waiting.Length + (long)extra) * (extra > 1 << 14 ? 2 : 3));
            budget.Charge(sizeof(int) * (long)(capacity - _nodes.Length));
            _nodes = GC.AllocateUninitializedArray<int>(capacity);
        }
        waiting.CopyTo(_nodes);
        (_head, _tail) = (0, waiting.Length);
    }
}
