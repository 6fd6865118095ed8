using System.Runtime.InteropServices;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Graph.Segments;

/// <summary>
/// Where one document lies in its segment. Its tree, its details and its original lie apart, each among those of its neighbours,
/// so that a reader of one kind pages in none of the others.
/// </summary>
/// <remarks>
/// The tree is five columns end to end: ends, text bounds, labels, kinds and text. The details are the labels' numbers, the
/// targets' ids, and then a record for each <see cref="Detail"/> behind its length.
/// </remarks>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct DocumentRow
{
    public long TreeStart { get; init; }

    public long DetailsStart { get; init; }

    public long OriginalStart { get; init; }

    /// <summary>Zero in a segment that a write made, which learns its version only when it commits.</summary>
    public long Version { get; init; }

    public int NodeCount { get; init; }

    public int TextLength { get; init; }

    public int DetailsLength { get; init; }

    public int OriginalLength { get; init; }

    /// <summary>The number of its format and rules among the segment's.</summary>
    public int Reading { get; init; }

    public DocumentModel Model { get; init; }

    public byte LabelWidth { get; init; }

    public bool LinksPlainly { get; init; }

    public Extent Ends => new(TreeStart, NodeCount);

    public Extent TextBounds => new(EndOfWords(Ends), NodeCount + 1);

    public Extent LabelWords => new(EndOfWords(TextBounds), NarrowColumn.WordCountFor(NodeCount, LabelWidth));

    public Extent Kinds => new(EndOfWords(LabelWords), NodeCount);

    public Extent Text => new(Kinds.Start + NodeCount, TextLength);

    public Extent Details => new(DetailsStart, DetailsLength);

    public Extent Original => new(OriginalStart, OriginalLength);

    public long Bytes => Text.Start + TextLength - TreeStart + DetailsLength + OriginalLength;

    private static long EndOfWords(Extent words) => words.Start + ((long)sizeof(int) * words.Count);
}

/// <summary>In their stored order.</summary>
internal enum Detail
{
    Entry,
    References,
    Links,
    Targets,
    Anchors,
    Notes,
}
