using System.IO.Hashing;
using System.Runtime.InteropServices;
using Wend.Engine.Paths.Product;
using Wend.Graph;
using Wend.Graph.Budgets;

namespace Wend.Engine.Dataflow.Solvers;

internal readonly record struct LabelledEdge(int From, int Label, int To);

/// <summary>
/// Divides a graph's vertices into <b>blocks</b> of bisimilar ones. A vertex's <b>signature</b> is the set of its labels, each
/// with the block that it leads to. A vertex that reaches no cycle has its block at once, from its signature. The others start as
/// one block, which is split until all members of each block have one signature.
/// </summary>
/// <remarks>
/// The largest part of a block keeps its number, so a vertex moves at most log n times, and only those that lead to it are then
/// looked at again. A block's <b>name</b> is a hash that depends on the graph alone, and not on how its vertices are numbered.
/// </remarks>
internal sealed class Refinement
{
    private const int Unknown = -1;

    /// <summary>In place of the round in which a vertex was last stirred, once it is alone in its block.</summary>
    private const int Settled = int.MaxValue;
    private const int MostSignaturesKept = 1 << 18;

    private readonly List<LabelledEdge> _edges;
    private readonly long[] _labelHashes;
    private readonly Digraph _leaving;
    private readonly Digraph _entering;
    private readonly int[] _blockOf;
    private readonly List<long> _names = [];
    private readonly List<long> _signature = [];
    private NameTable _signatures = new();

    // The members of each block that may yet split lie together in _members.
    private readonly List<(int Start, int End)> _ranges = [];
    private readonly int[] _positions;
    private readonly int[] _members;

    /// <param name="count">Of the vertices.</param>
    /// <param name="edges">Between them.</param>
    /// <param name="labelHashes">By label.</param>
    /// <param name="seedOf">A hash for each vertex that is like no other, and has no edge.</param>
    public Refinement(int count, List<LabelledEdge> edges, long[] labelHashes, Func<int, long?> seedOf)
    {
        (_edges, _labelHashes, _blockOf, _positions) = (edges, labelHashes, new int[count], new int[count]);
        var ends = new (int From, int To)[edges.Count];
        for (var at = 0; at < ends.Length; at++) ends[at] = (edges[at].From, at);
        _leaving = Digraph.Of(Math.Max(count, edges.Count), ends);
        for (var at = 0; at < ends.Length; at++) ends[at] = (edges[at].To, edges[at].From);
        _entering = Digraph.Of(count, ends);

        Array.Fill(_blockOf, Unknown);
        PlaceAcyclic(seedOf);
        _members = [.. Enumerable.Range(0, count).Where(vertex => _blockOf[vertex] == Unknown)];
        var cyclic = NewBlock(name: 1);
        _ranges[cyclic] = (0, _members.Length);
        foreach (var (position, vertex) in _members.Index()) (_blockOf[vertex], _positions[vertex]) = (cyclic, position);
        Refine();
    }

    public int Count => _names.Count;

    public int BlockOf(int vertex) => _blockOf[vertex];

    public long NameOf(int block) => _names[block];

    private static long Mix(long one, long other) => (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes([one, other]));

    private int NewBlock(long name)
    {
        _names.Add(name);
        _ranges.Add(default);
        return _names.Count - 1;
    }

    private void PlaceAcyclic(Func<int, long?> seedOf)
    {
        int[] waitingCounts = [.. Enumerable.Range(0, _blockOf.Length).Select(vertex => _leaving.Successors(vertex).Length)];
        Stack<int> ready = new(Enumerable.Range(0, _blockOf.Length).Where(vertex => waitingCounts[vertex] == 0));
        List<int> blockOfSignature = [];
        while (ready.TryPop(out var vertex))
        {
            if (seedOf(vertex) is { } seed)
            {
                _blockOf[vertex] = NewBlock(Mix(seed, 0));
            }
            else
            {
                var (signature, hash) = SignatureOf(vertex);
                if (signature == blockOfSignature.Count) blockOfSignature.Add(NewBlock(hash));
                _blockOf[vertex] = blockOfSignature[signature];
            }
            foreach (var before in _entering.Successors(vertex))
            {
                if (--waitingCounts[before] == 0) ready.Push(before);
            }
        }
    }

    /// <summary>A number that is the same for equal signatures, and a hash of the names in it.</summary>
    private (int Number, long Hash) SignatureOf(int vertex)
    {
        Budget.Checkpoint();
        _signature.Clear();

        // A table of names holds no empty one.
        _signature.Add(-1);
        foreach (var edge in _leaving.Successors(vertex))
        {
            _signature.Add(((long)_edges[edge].Label << 32) | (uint)_blockOf[_edges[edge].To]);
        }
        var pairs = CollectionsMarshal.AsSpan(_signature);
        pairs.Sort();

        var (count, hash) = (1, 0L);
        foreach (var pair in pairs[1..])
        {
            if (pair == pairs[count - 1]) continue;
            pairs[count++] = pair;
            hash += Mix(_labelHashes[pair >> 32], _names[(int)pair]);
        }
        return (_signatures.Intern(MemoryMarshal.AsBytes(pairs[..count])), Mix(hash, count));
    }

    private void Refine()
    {
        List<int> stirred = [.. _members];
        var (keys, looks, lastRounds) = (new List<long>(), new List<(int Vertex, long Hash)>(), new int[_blockOf.Length]);
        for (var round = 1; stirred.Count > 0; round++)
        {
            // All signatures of a round are taken before any block splits, so that the order of the vertices does not matter.
            if (_signatures.Count > MostSignaturesKept) _signatures = new();
            keys.Clear();
            looks.Clear();

            // In order, their edges are read from end to end.
            stirred.RemoveAll(vertex => lastRounds[vertex] == Settled);
            stirred.Sort();
            foreach (var vertex in stirred)
            {
                var (signature, hash) = SignatureOf(vertex);
                keys.Add(((long)_blockOf[vertex] << 32) | (uint)signature);
                looks.Add((vertex, hash));
            }
            CollectionsMarshal.AsSpan(keys).Sort(CollectionsMarshal.AsSpan(looks));

            stirred.Clear();
            for (int start = 0, end = 0; start < keys.Count; start = end)
            {
                while (end < keys.Count && keys[end] >> 32 == keys[start] >> 32) end++;
                var parts = Parts(CollectionsMarshal.AsSpan(keys)[start..end], CollectionsMarshal.AsSpan(looks)[start..end]);
                Split((int)(keys[start] >> 32), parts, round, stirred, lastRounds);
            }
        }
    }

    /// <summary>
    /// Orders a block's members by signature, and gives the range of each. Those that were not stirred have one of their own,
    /// since only the others lead to a block that is new.
    /// </summary>
    private List<(int Start, int End, long Hash)> Parts(ReadOnlySpan<long> keys, ReadOnlySpan<(int Vertex, long Hash)> looks)
    {
        var (start, end) = _ranges[(int)(keys[0] >> 32)];
        List<(int Start, int End, long Hash)> parts = [];
        for (int at = 0, partEnd = end; at < keys.Length; at++)
        {
            var (vertex, other) = (looks[at].Vertex, _members[--end]);
            (_members[_positions[vertex]], _positions[other]) = (other, _positions[vertex]);
            (_members[end], _positions[vertex]) = (vertex, end);
            if (at + 1 < keys.Length && keys[at + 1] == keys[at]) continue;
            parts.Add((end, partEnd, looks[at].Hash));
            partEnd = end;
        }
        if (start < end) parts.Add((start, end, 0));
        return parts;
    }

    private void Split(int block, List<(int Start, int End, long Hash)> parts, int round, List<int> stirred, int[] lastRounds)
    {
        var largest = parts.MaxBy(part => (part.End - part.Start, part.Hash));
        _ranges[block] = (largest.Start, largest.End);
        foreach (var (start, end, hash) in parts)
        {
            if (end - start == 1) lastRounds[_members[start]] = Settled;
            if (start == largest.Start) continue;

            var split = NewBlock(Mix(_names[block] + round, hash));
            _ranges[split] = (start, end);
            foreach (var vertex in _members.AsSpan(start..end))
            {
                _blockOf[vertex] = split;
                foreach (var before in _entering.Successors(vertex))
                {
                    if (lastRounds[before] >= round) continue;
                    stirred.Add(before);
                    lastRounds[before] = round;
                }
            }
        }
    }
}
