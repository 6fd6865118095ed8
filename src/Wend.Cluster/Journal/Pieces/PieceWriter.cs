using System.Runtime.InteropServices;
using Google.Protobuf;
using Wend.Cluster.Stored;
using Wend.Graph.Changes;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Edges;

namespace Wend.Cluster.Journal.Pieces;

/// <summary>Cuts content into pieces of bounded size.</summary>
internal static class PieceWriter
{
    private const int ItemsPerPiece = 4096;
    private const int BytesPerPiece = 48 * 1024;

    public static void Write(IEnumerable<Piece> pieces, Stream output)
    {
        using var coded = new CodedOutputStream(output, leaveOpen: true);
        foreach (var piece in pieces) coded.WriteMessage(piece);
    }

    public static IEnumerable<Piece> PiecesOf(SiteChange change) => change.Names.SelectMany(PiecesOf)
        .Concat(change.Segments.Select(segment => new Piece { Segment = segment.ToRecord() }))
        .Concat(change.Parts.SelectMany(PiecesOf));

    public static IEnumerable<Piece> PiecesOf(SourcePart part)
    {
        var document = part.Document;
        var head = document is null ? null : HeadOf(document);
        yield return new Piece
        {
            Part = new PartHead { Source = part.Source, Kind = (int)part.Kind, Entry = part.Entry?.ToRecord(), Document = head },
        };

        foreach (var labels in (document?.Labels ?? part.Labels).Chunk(ItemsPerPiece))
        {
            yield return new Piece { Labels = { labels.Select(Records.ToRecord) } };
        }
        if (document is not null)
        {
            foreach (var piece in PiecesOf(document)) yield return piece;
        }
        foreach (var ids in part.TargetIds.Chunk(ItemsPerPiece)) yield return new Piece { TargetIds = { ids } };
        foreach (var links in part.Links.Chunk(ItemsPerPiece))
        {
            var inbound = LinksOf(Array.ConvertAll(links, link => new Link(link.Holder, link.Target, link.Fragment)));
            inbound.Numbers.AddRange(links.Select(link => link.Number));
            yield return new Piece { Inbound = inbound };
        }
        foreach (var run in part.Edges)
        {
            foreach (var range in Ranges(run.Length, ItemsPerPiece)) yield return new Piece { Edges = BytesOf(run.Span[range]) };
        }
    }

    private static DocumentHead HeadOf(Document document) =>
        new()
        {
            Model = (int)document.Model,
            NodeCount = document.Count,
            TextLength = document.Text.Length,
            ListsEmptyArrays = true
        };

    private static ByteString BytesOf(ReadOnlySpan<Edge> edges) => ByteString.CopyFrom(MemoryMarshal.AsBytes(edges));

    private static IEnumerable<Range> Ranges(int count, int length)
    {
        for (long start = 0; start < count; start += length) yield return (int)start..(int)Math.Min(count, start + length);
    }

    private static IEnumerable<Piece> PiecesOf(NamedIds named) =>
        PiecesOf(named.Names.Sources, named.Ids.Sources, areNodes: false)
            .Concat(PiecesOf(named.Names.Nodes, named.Ids.Nodes, areNodes: true));

    private static IEnumerable<Piece> PiecesOf(NameList names, int[] ids, bool areNodes)
    {
        foreach (var range in Ranges(names.Count, ItemsPerPiece))
        {
            var (first, last) = (range.Start.Value, range.End.Value - 1);
            var text = names.Bytes.AsMemory((names.Ends[first] - names[first].Length)..names.Ends[last]);
            var piece =
                new NamesPiece { AreNodes = areNodes, Text = UnsafeByteOperations.UnsafeWrap(text), Ids = { ids[range] } };
            for (var name = first; name <= last; name++) piece.Lengths.Add(names[name].Length);
            yield return new Piece { Names = piece };
        }
    }

    private static IEnumerable<Piece> PiecesOf(Document document)
    {
        foreach (var range in Ranges(document.Count, ItemsPerPiece)) yield return new() { Nodes = NodesOf(document, range) };
        foreach (var text in SlicesOf(document.Text)) yield return new() { Text = text };
        foreach (var steps in SlicesOf(document.Lines.Steps)) yield return new() { Lines = steps };
        if (document.Validity is { } validity)
        {
            foreach (var piece in PiecesOf(validity)) yield return piece;
        }
        foreach (var some in document.Notes.EmptyArrays.Chunk(ItemsPerPiece))
        {
            var records = some.Select(array => new EmptyArrayRecord { Owner = array.Owner, Next = array.Next, Key = array.Key });
            yield return new() { EmptyArrays = { records } };
        }
        foreach (var some in document.Links.Chunk(ItemsPerPiece)) yield return new() { Links = LinksOf(some) };
        foreach (var some in document.LinkTargets.Chunk(ItemsPerPiece)) yield return new() { LinkTargets = { some } };
        foreach (var some in document.LinkRules.Chunk(ItemsPerPiece))
        {
            yield return new() { LinkRules = { some.Select(LinkRecords.ToRecord) } };
        }
        foreach (var some in document.Aliases.Chunk(ItemsPerPiece))
        {
            yield return new() { Aliases = { some.Select(LinkRecords.ToRecord) } };
        }
        foreach (var some in document.Anchors.Chunk(ItemsPerPiece)) yield return new() { Anchors = { some.ToDictionary() } };
        foreach (var some in document.References.Chunk(ItemsPerPiece))
        {
            yield return new() { References = { some.ToDictionary() } };
        }
    }

    private static IEnumerable<ByteString> SlicesOf(Column<byte> bytes) =>
        Ranges(bytes.Length, BytesPerPiece).Select(range => ByteString.CopyFrom(bytes.Span[range]));

    private static IEnumerable<Piece> PiecesOf(Validity validity) => validity.Defaulted.Chunk(ItemsPerPiece)
        .Select(nodes => new ValidityPiece { Defaulted = { nodes } })
        .Append(new()
        {
            FaultNodes = { validity.Faults.Select(fault => fault.Node) },
            FaultReasons = { validity.Faults.Select(fault => fault.Reason) },
        })
        .Select(piece => new Piece { Validity = piece });

    private static NodesPiece NodesOf(Document document, Range range)
    {
        var (start, count) = range.GetOffsetAndLength(document.Count);
        var (labels, descendants, lengths) = (new int[count], new int[count], new int[count]);
        for (var node = start; node < start + count; node++)
        {
            labels[node - start] = document.LabelNumbers[node];
            descendants[node - start] = document.Ends[node] - node - 1;
            lengths[node - start] = document.TextBounds[node + 1] - document.TextBounds[node];
        }
        return new NodesPiece
        {
            Kinds = ByteString.CopyFrom(document.Kinds.Span[range]),
            Labels = { labels },
            DescendantCounts = { descendants },
            TextLengths = { lengths },
        };
    }

    private static LinksPiece LinksOf(Link[] links) => new()
    {
        Holders = { links.Select(link => link.Holder) },
        Targets = { links.Select(link => link.Target) },
        Fragments = { links.Select(link => link.Fragment ?? "") },
    };
}
