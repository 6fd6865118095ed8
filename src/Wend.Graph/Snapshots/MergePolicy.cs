using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Segments;

namespace Wend.Graph.Snapshots;

/// <summary>What of a segment one version still needs.</summary>
/// <param name="Links">The segment, and its links.</param>
/// <param name="Rows">Its live documents, as bits.</param>
/// <param name="Bytes">About what they and the links take.</param>
internal sealed record SegmentUse(LiveLinks Links, ulong[] Rows, long Bytes)
{
    public DocumentSegment Segment => Links.Segment;

    public static SegmentUse[] AllOf(Partition partition) => Array.ConvertAll(partition.Inbound.Stored, links =>
    {
        var (segment, ids) = (links.Segment, links.Segment.Ids);
        var rows = Bits.ForCount(segment.RowCount);
        var deadBytes = links.DeadCount * LinkColumns.BytesPerLink;
        for (var row = 0; row < segment.RowCount; row++)
        {
            if (partition.LocationOf(ids[row]) == new Location(segment, row)) rows.Set(row);
            else deadBytes += segment.BytesAt(row);
        }
        var isEmpty = rows.CountSet() == 0 && links.Count == 0;
        return new SegmentUse(links, rows, isEmpty ? 0 : segment.Segment.Name.Length - deadBytes);
    });
}

/// <summary>
/// Chooses the segments that a snapshot writes again, together with all that is loose. At least half of each other segment is
/// then live, which bounds the disk. Each merge at least doubles a size, which bounds how often a document is copied.
/// </summary>
internal static class MergePolicy
{
    /// <summary>Merging what is larger than this is worth it only once there are many such segments.</summary>
    private const long SmallBytes = 4 << 20;

    /// <summary>Each segment costs a search when a link is followed backward.</summary>
    private const int MostUnmerged = 16;

    public static SegmentUse[] Choose(SegmentUse[] segments, long looseBytes)
    {
        List<SegmentUse> chosen = [.. segments.Where(use => use.Bytes < use.Segment.Segment.Name.Length / 2)];
        var growing = segments.Except(chosen).Where(use => use.Bytes < DocumentSegmentWriter.UsualLength / 2)
            .OrderBy(use => use.Bytes).ToList();
        if (growing.Count > MostUnmerged) return [.. chosen, .. growing[..(growing.Count / 2)]];

        var total = looseBytes + chosen.Sum(use => use.Bytes);
        foreach (var use in growing.TakeWhile(use => use.Bytes < SmallBytes && use.Bytes <= total))
        {
            chosen.Add(use);
            total += use.Bytes;
        }
        return [.. chosen];
    }
}
