using Wend.Graph.Changes;

namespace Wend.Cluster.Commits;

/// <summary>Estimates, in bytes, how much of a site's journal is live, and so when a snapshot pays.</summary>
internal sealed class GarbageMeter
{
    /// <summary>Replaying an event takes about as long as reading this many bytes.</summary>
    private const int EventCost = 2048;

    private const int LeastGarbage = 1 << 20;

    private readonly Dictionary<int, long> _liveBySource = [];
    private long _live;

    /// <summary>What a snapshot would free.</summary>
    public long Garbage { get; private set; }

    /// <summary>
    /// Writing the live data again then costs no more than the garbage did, which bounds both disk use and work.
    /// </summary>
    public bool IsSnapshotDue => Garbage > _live + LeastGarbage;

    public void Add(IEnumerable<SourcePart> parts, bool isCommit)
    {
        if (isCommit) Garbage += EventCost;
        foreach (var part in parts)
        {
            var (before, size) = (_liveBySource.GetValueOrDefault(part.Source), SizeOf(part));
            var after = part.Kind switch
            {
                ChangeKind.Replace => size,
                ChangeKind.AddEdges => before + size,
                _ => Math.Max(0, before - size),
            };
            Garbage += before + size - after;
            _live += after - before;
            if (after == 0) _liveBySource.Remove(part.Source);
            else _liveBySource[part.Source] = after;
        }
    }

    public void Collected(long garbage) => Garbage -= garbage;

    private static long SizeOf(SourcePart part) =>
        (part.Entry is { } entry ? 64 + entry.Original.Length : 0)
        + (part.Document is { } document ? (4L * document.Count) + document.Text.Length : 0)
        + (16L * part.Links.Length)
        + (12 * part.Edges.Sum(run => (long)run.Length));
}
