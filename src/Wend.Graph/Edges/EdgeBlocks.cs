using Wend.Graph.Collections;

namespace Wend.Graph.Edges;

/// <summary>An edge between graph nodes. What the numbers refer to is said where edges are kept.</summary>
internal readonly record struct Edge(int Source, int Label, int Target);

/// <summary>Edges in the order of their arrival. They lie in blocks, so that a large number is never copied to grow.</summary>
internal sealed class EdgeBlocks
{
    /// <summary>Enough for a block to lie mostly in huge pages.</summary>
    private const int BlockLength = 1 << 20;

    private readonly List<Memory<Edge>> _full = [];
    private Edge[] _last = [];
    private int _lastCount;

    public Memory<Edge>[] ToArray() => _lastCount == 0 ? [] : [.. _full, _last.AsMemory(0, _lastCount)];

    public void Add(Edge edge)
    {
        if (_lastCount == _last.Length) MakeRoom();
        _last[_lastCount++] = edge;
    }

    public void AddRange(ReadOnlySpan<Edge> edges)
    {
        while (!edges.IsEmpty)
        {
            if (_lastCount == _last.Length) MakeRoom();
            var count = Math.Min(edges.Length, _last.Length - _lastCount);
            edges[..count].CopyTo(_last.AsSpan(_lastCount));
            _lastCount += count;
            edges = edges[count..];
        }
    }

    private void MakeRoom()
    {
        if (_lastCount < BlockLength)
        {
            Array.Resize(ref _last, Math.Max(4, _lastCount * 4));
            return;
        }
        _full.Add(_last);
        (_last, _lastCount) = (LargeArrays.Uncleared<Edge>(BlockLength), 0);
    }
}
