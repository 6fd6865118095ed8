using System.Buffers;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Engine.Paths.Views;

/// <summary>The two versions between which a view is being stepped.</summary>
internal enum Moment
{
    Before,
    After,
}

internal enum VertexKind : byte
{
    /// <summary>A node in a state. In a document, it stands also for all that lies below it.</summary>
    Node,

    /// <summary>Where the links with one fragment come into a document, whether or not that is there.</summary>
    Arrival,

    /// <summary>Where derived edges come to a node's number, which like an arrival outlasts the document.</summary>
    Landing,

    /// <summary>Where the links with one fragment are followed backwards out of a document.</summary>
    Departure,

    /// <summary>Where all links are followed backwards out of a document.</summary>
    DocumentDeparture,

    /// <summary>The same, as far as the own nodes of the other documents that hold them.</summary>
    DepartureToDocuments,

    /// <summary>No vertex, but word that a node is reached in a state that something watches.</summary>
    Output,
}

/// <summary>
/// A vertex of the product graph as a view keeps it. Arrivals and departures go by name and not by place, so they
/// outlast the replacement of their document, and nothing beyond them is disturbed.
/// </summary>
/// <param name="Origin">The start that it is reached from, if the search is for pairs.</param>
/// <param name="Node">The node. For an arrival or departure, the document node.</param>
/// <param name="State">The automaton's state.</param>
/// <param name="Kind">What it stands for.</param>
/// <param name="Fragment">For an arrival or departure.</param>
internal readonly record struct Vertex(
    long Origin, NodeId Node, int State, VertexKind Kind = VertexKind.Node, string? Fragment = null)
{
    /// <summary>The graph node, or the document node of the document, that it lies in.</summary>
    public NodeId Place => PlaceOf(Node);

    /// <summary>Whether it goes by a node's number in a document, which means nothing once that is replaced.</summary>
    public bool IsInner => Kind == VertexKind.Node && Node != Place;

    public static NodeId PlaceOf(NodeId node) => node.IsGraphNode ? node : NodeId.InDocument(node.Source, 0);
}

/// <summary>An edge into a vertex, from a reached vertex of this rank.</summary>
internal readonly record struct Support(Vertex To, long Rank)
{
    public static IEnumerable<Weighted<Support>> AllIn(ReadOnlyMemory<byte> packed)
    {
        while (!packed.IsEmpty)
        {
            var (origin, node, rank, state, weight, kind) = Packing.Take<Header>(ref packed);
            yield return new(new Support(new Vertex(origin, node, state, kind, Packing.TakeText(ref packed)), rank), weight);
        }
    }

    public void WriteTo(ArrayBufferWriter<byte> output, int weight)
    {
        output.Put(new Header(To.Origin, To.Node, Rank, To.State, weight, To.Kind));
        output.WriteText(To.Fragment);
    }

    private readonly record struct Header(long Origin, NodeId Node, long Rank, int State, int Weight, VertexKind Kind);
}

/// <summary>A node that a search reaches, and from where.</summary>
internal readonly record struct Reached(long Origin, NodeId Node);
