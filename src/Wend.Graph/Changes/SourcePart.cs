using System.Runtime.CompilerServices;
using Wend.Graph.Documents;
using Wend.Graph.Edges;
using Wend.Graph.Segments;

namespace Wend.Graph.Changes;

/// <summary>The numbers are stored, so they never change.</summary>
internal enum ChangeKind
{
    /// <summary>All that the source held goes, and this takes its place.</summary>
    Replace = 0,
    AddEdges = 1,
    RemoveEdges = 2,
}

/// <summary>A change to a source. Replacing it with no content removes it.</summary>
internal sealed record SourceChange(
    string Name, SourceContent? Content, SourceEntry? Entry = null, ChangeKind Kind = ChangeKind.Replace)
{
    /// <summary>
    /// About what its document and original take in memory. A graph is held until it commits, so it does not count.
    /// </summary>
    public long Bytes => ((Content as Document)?.Bytes ?? 0) + (Entry?.Original.Inline.Length ?? 0);
}

/// <summary>One site's share of a <see cref="SourceChange"/>.</summary>
/// <param name="Source">The source's id.</param>
/// <param name="Kind">What to do with it.</param>
internal sealed record SourcePart(int Source, ChangeKind Kind = ChangeKind.Replace)
{
    /// <summary>On the site that owns the source's name.</summary>
    public SourceEntry? Entry { get; init; }

    /// <summary>On the site that owns the source's name.</summary>
    public Document? Document { get; init; }

    /// <summary>The source id of each of the document's link targets.</summary>
    public int[] TargetIds { get; init; } = [];

    /// <summary>The source's links into this site's documents, in order of their numbers.</summary>
    public InboundLink[] Links { get; init; } = [];

    /// <summary>The source's edges with an end on this site. They join node ids, with labels from <see cref="Labels"/>.</summary>
    public IReadOnlyList<ReadOnlyMemory<Edge>> Edges { get; init; } = [];

    public Label[] Labels { get; init; } = [];

    /// <summary>About what it takes, in memory or stored.</summary>
    public long Bytes => (Entry?.Original.Length ?? 0) + (Document?.Bytes ?? 0) + ((long)LinkColumns.BytesPerLink * Links.Length)
        + (Unsafe.SizeOf<Edge>() * Edges.Sum(run => (long)run.Length));

    public bool IsEmpty => Entry is null && Document is null && Links.Length == 0 && Edges.Count == 0;
}

/// <summary>Some of a site's names, with their ids.</summary>
internal sealed record NamedIds(NameBatch Names, IdBatch Ids);

/// <summary>All that a site needs to make a change, even if it has forgotten the ids that it gave out for it.</summary>
internal sealed record SiteChange(IReadOnlyList<NamedIds> Names, IReadOnlyList<SourcePart> Parts)
{
    /// <summary>What a large write has in place of the parts of its documents, in the order in which they are applied.</summary>
    public IReadOnlyList<SegmentName> Segments { get; init; } = [];
}
