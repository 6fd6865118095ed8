using Wend.Graph.Documents;
using Wend.Graph.Edges;

namespace Wend.Graph.Changes;

/// <summary>All that one site holds of a source. It replaces whatever the site held of it before.</summary>
/// <param name="Source">The source's id.</param>
internal sealed record SourcePart(int Source)
{
    /// <summary>The document, on the site that owns its name.</summary>
    public Document? Document { get; init; }

    /// <summary>The source id of each of the document's link targets.</summary>
    public int[] TargetIds { get; init; } = [];

    /// <summary>The source's links into this site's documents, in order of their numbers.</summary>
    public InboundLink[] Links { get; init; } = [];

    /// <summary>The source's edges with an end on this site. They join node ids, with labels from <see cref="Labels"/>.</summary>
    public IReadOnlyList<ReadOnlyMemory<Edge>> Edges { get; init; } = [];

    public Label[] Labels { get; init; } = [];
}
