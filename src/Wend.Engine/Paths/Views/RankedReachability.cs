using System.Runtime.InteropServices;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Paths.Views;

/// <summary>The three phases of a change. Each runs to its end on all workers before the next starts on any.</summary>
internal enum Phase
{
    /// <summary>New edges go first, so that what has only moved never loses its support.</summary>
    Grow,
    Shrink,
    Revive,
}

/// <summary>
/// The fixpoint operator: one worker's share of what is reachable, under weighted changes to the edges.
/// </summary>
/// <remarks>
/// Counting the edges into a vertex would keep a cut-off cycle alive. So each reached vertex has a rank, and stays reached
/// only while some edge into it comes from a lower rank, which no cycle can do for itself. Losing any other edge is free.
/// A vertex that loses its last such edge is retracted, and so in turn is what only it held up. Those that still have
/// edges from reached vertices then come back with a higher rank. Nothing ever looks backwards along an edge, so sites
/// exchange only supports.
/// </remarks>
/// <param name="isOwn">Whether a node is this worker's.</param>
/// <param name="output">Takes the weight of an output.</param>
internal sealed class RankedReachability(Func<NodeId, bool> isOwn, Action<Vertex, int> output)
{
    /// <summary>
    /// Entering or leaving a document takes the rank to a multiple of this, so a change of depth inside one does not show
    /// outside.
    /// </summary>
    private const long Stride = 1 << 20;

    private readonly Dictionary<Vertex, Entry> _entries = [];
    private readonly Dictionary<NodeId, Entry> _firstAtPlace = [];
    private readonly Queue<Entry> _unexpanded = [];
    private readonly List<Weighted<Support>> _losses = [];
    private readonly List<Entry> _retracted = [];
    private readonly List<Weighted<Support>> _outbox = [];
    private Phase _phase;

    public int Count => _entries.Count;

    /// <summary>Whether there is work here for a phase that has not begun.</summary>
    public bool Awaits(Phase phase) => phase == Phase.Shrink ? _losses.Count > 0 : _retracted.Count > 0;

    /// <summary>The reached vertices in a document or at a graph node, with their ranks. For between changes.</summary>
    public IEnumerable<(Vertex Vertex, long Rank)> At(NodeId place)
    {
        for (var entry = _firstAtPlace.GetValueOrDefault(place); entry is not null; entry = entry.Next)
        {
            yield return (entry.Vertex, entry.Rank);
        }
    }

    /// <summary>
    /// Forgets the vertices inside a replaced document. The caller accounts for their edges out, and drops those into them.
    /// </summary>
    public void ForgetInside(NodeId place)
    {
        for (var entry = _firstAtPlace.GetValueOrDefault(place); entry is not null; entry = entry.Next)
        {
            if (entry.Vertex.IsInner) Forget(entry);
        }
    }

    /// <summary>Runs a phase to a local fixpoint, and returns the supports for other workers.</summary>
    /// <param name="phase">The phase.</param>
    /// <param name="supports">Changes to the edges. Losses that come while growing are kept for the next phase.</param>
    /// <param name="successors">The edges as they are after the change.</param>
    public Weighted<Support>[] Run(Phase phase, IEnumerable<Weighted<Support>> supports, Func<Vertex, List<Vertex>> successors)
    {
        _phase = phase;
        if (phase == Phase.Revive) Revive();
        foreach (var support in supports)
        {
            if (support.Weight < 0 && phase == Phase.Grow) _losses.Add(support);
            else Apply(support.Row, support.Weight);
        }
        if (phase == Phase.Shrink)
        {
            foreach (var (support, weight) in _losses) Apply(support, weight);
            _losses.Clear();
        }

        while (_unexpanded.TryDequeue(out var entry))
        {
            var (rank, former) = (entry.Rank, entry.RankGiven);
            entry.RankGiven = phase == Phase.Shrink ? 0 : rank;
            foreach (var next in successors(entry.Vertex))
            {
                if (phase == Phase.Grow && former > 0) _losses.Add(new(new Support(next, former), -1));
                Apply(new Support(next, rank), phase == Phase.Shrink ? -1 : 1);
            }
        }
        Weighted<Support>[] foreign = [.. _outbox];
        _outbox.Clear();
        _outbox.Capacity = Math.Min(_outbox.Capacity, 1024);
        return foreign;
    }

    private static long RankAbove(long rank, Vertex vertex) =>
        vertex.Node.IsGraphNode || vertex.Node.Index != 0 ? rank + 1 : (rank | (Stride - 1)) + 1;

    private void Apply(Support support, int weight)
    {
        var (vertex, rank) = support;
        if (!isOwn(vertex.Node))
        {
            _outbox.Add(new(support, weight));
            return;
        }
        if (vertex.Kind == VertexKind.Output)
        {
            output(vertex, weight);
            return;
        }

        ref var known = ref CollectionsMarshal.GetValueRefOrAddDefault(_entries, vertex, out _);
        var entry = known ??= Reach(vertex, RankAbove(rank, vertex));
        if (_phase == Phase.Grow && vertex.IsInner && rank / Stride < entry.LowestSupport / Stride && entry.Edges > 0)
        {
            Lower(entry, rank + 1);
        }
        entry.Edges += weight;
        (entry.LowestSupport, entry.HighestSupport) = (Math.Min(entry.LowestSupport, rank), Math.Max(entry.HighestSupport, rank));
        if (rank >= entry.Rank || (entry.EdgesFromBelow += weight) > 0) return;

        // Its last edge from below has gone, so this happens at most once.
        _retracted.Add(entry);
        _unexpanded.Enqueue(entry);
    }

    private Entry Reach(Vertex vertex, long rank)
    {
        ref var first = ref CollectionsMarshal.GetValueRefOrAddDefault(_firstAtPlace, vertex.Place, out _);
        var entry = new Entry(vertex) { Rank = rank, Next = first };
        first?.Previous = entry;
        _unexpanded.Enqueue(first = entry);
        return entry;
    }

    // The ways into a replaced document come in any order. If a late one set the ranks inside, the document's exits
    // would lose their support. No edge that the entry has so far is from below the new rank.
    private void Lower(Entry entry, long rank)
    {
        if (entry.RankGiven == entry.Rank) _unexpanded.Enqueue(entry);
        (entry.Rank, entry.EdgesFromBelow) = (rank, 0);
    }

    private void Revive()
    {
        foreach (var entry in _retracted)
        {
            if (entry.Edges == 0)
            {
                Forget(entry);
                continue;
            }
            (entry.Rank, entry.EdgesFromBelow) = (RankAbove(entry.HighestSupport, entry.Vertex), entry.Edges);
            _unexpanded.Enqueue(entry);
        }
        _retracted.Clear();
    }

    private void Forget(Entry entry)
    {
        _entries.Remove(entry.Vertex);
        entry.Next?.Previous = entry.Previous;
        if (entry.Previous is { } previous) previous.Next = entry.Next;
        else if (entry.Next is { } next) _firstAtPlace[entry.Vertex.Place] = next;
        else _firstAtPlace.Remove(entry.Vertex.Place);
    }

    /// <summary>A reached vertex, in a list with the others of its place.</summary>
    private sealed class Entry(Vertex vertex)
    {
        public Vertex Vertex => vertex;

        public long Rank { get; set; }

        /// <summary>The rank that its successors count it with, or 0 if they do not.</summary>
        public long RankGiven { get; set; }

        /// <summary>The edges into it from reached vertices.</summary>
        public int Edges { get; set; }

        /// <summary>Those among them that come from a lower rank.</summary>
        public int EdgesFromBelow { get; set; }

        /// <summary>At most the rank of each of those vertices.</summary>
        public long LowestSupport { get; set; } = long.MaxValue;

        /// <summary>At least the rank of each of those vertices.</summary>
        public long HighestSupport { get; set; }

        public Entry? Previous { get; set; }

        public Entry? Next { get; set; }
    }
}
