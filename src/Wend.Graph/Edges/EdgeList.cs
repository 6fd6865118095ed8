namespace Wend.Graph.Edges;

/// <summary>The edges of an RDF file or an edge list, by their numbers in its own tables.</summary>
internal sealed class EdgeList : SourceContent
{
    public NameTable Nodes { get; } = new();

    public LabelTable Labels { get; } = new();

    public EdgeBlocks Edges { get; } = new();
}
