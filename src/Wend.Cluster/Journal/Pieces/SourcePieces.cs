using Google.Protobuf;
using Wend.Cluster.Stored;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Documents;
using Wend.Graph.Edges;

namespace Wend.Cluster.Journal.Pieces;

/// <summary>An edge by the names of its nodes, in UTF-8.</summary>
internal readonly record struct NamedEdge(ReadOnlyMemory<byte> Source, Label Label, ReadOnlyMemory<byte> Target);

/// <summary>A source as backups and histories hold it: with names and no ids, so that it fits any database.</summary>
internal static class SourcePieces
{
    private const int BytesPerPiece = 1 << 16;
    private const int EdgesPerPiece = 4096;

    public static Piece HeadOf(string name, SourceEntry entry) =>
        new() { SourceName = name, Part = new PartHead { Entry = (entry with { Original = Payload.Empty }).ToRecord() } };

    public static IEnumerable<Piece> OfOriginal(Stream original, long expectedLength)
    {
        var buffer = new byte[Math.Clamp(expectedLength, 1, BytesPerPiece)];
        for (int count; (count = original.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)) > 0;)
        {
            yield return new Piece { Original = ByteString.CopyFrom(buffer, 0, count) };
        }
    }

    public static IEnumerable<Piece> Of(SourceContent? content) => content switch
    {
        Document document => PieceWriter.PiecesOf(new SourcePart(0) { Document = document }),
        EdgeList list => list.Edges.ToArray().SelectMany(block => block.ToArray())
            .Select(edge => NamedEdgeOf(edge, list)).Chunk(EdgesPerPiece).Select(Of),
        _ => [],
    };

    public static Piece Of(NamedEdge[] edges)
    {
        var labels = new LabelTable();
        var nodes = edges.SelectMany(edge => (ReadOnlyMemory<byte>[])[edge.Source, edge.Target]);
        var named = new NamedEdgesPiece
        {
            Nodes = { nodes.Select(UnsafeByteOperations.UnsafeWrap) },
            Labels = { edges.Select(edge => labels.Intern(edge.Label)) },
        };
        return new Piece { NamedEdges = named, Labels = { labels.ToArray().Select(Records.ToRecord) } };
    }

    private static NamedEdge NamedEdgeOf(Edge edge, EdgeList list) =>
        new(list.Nodes[edge.Source].ToArray(), list.Labels[edge.Label], list.Nodes[edge.Target].ToArray());
}
