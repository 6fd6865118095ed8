using System.IO.Compression;
using System.Text;
using Google.Protobuf;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Formats;
using Wend.Graph;

namespace Wend.Cluster.Catalog;

/// <summary>
/// The backup file: gzip of a line with the format version, then each source's pieces, then an end piece. It holds
/// names and no ids, so it fits any number of sites. Documents are in parsed form, so restoring them needs no DTD.
/// </summary>
internal static class Backup
{
    public const string Magic = "wend backup ";

    private const int BytesPerPiece = 1 << 16;

    public static async Task WriteAsync(
        SourceCatalog sources, IBlobStore? blobs, ViewDefinition[] views, Stream destination, CancellationToken cancellation)
    {
        // The buffer is what is compressed into, so that a backup that fails leaves its destination without a valid end.
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            gzip.Write(Encoding.ASCII.GetBytes($"{Magic}{SqlStore.FormatVersion}\n"));
            var pieces = sources.ReadAsync(catalog => PiecesAsync(catalog, blobs, views), cancellation);
            await foreach (var piece in pieces.ConfigureAwait(false))
            {
                piece.WriteDelimitedTo(gzip);
                if (packed.Length >= BytesPerPiece) await DrainAsync().ConfigureAwait(false);
            }
        }
        await DrainAsync().ConfigureAwait(false);

        async Task DrainAsync()
        {
            await destination.WriteAsync(packed.GetBuffer().AsMemory(0, (int)packed.Length), cancellation).ConfigureAwait(false);
            packed.SetLength(0);
        }
    }

    private static async IAsyncEnumerable<Piece> PiecesAsync(CatalogReader catalog, IBlobStore? blobs, ViewDefinition[] views)
    {
        var listed = await catalog.ListAsync("");
        foreach (var names in listed.Select(source => source.Name).Chunk(64))
        {
            foreach (var source in await catalog.FindAsync(names))
            {
                yield return new Piece
                {
                    SourceName = source.Name,
                    Part = new PartHead { Entry = (source.Entry with { Original = Payload.Empty }).ToRecord() },
                };
                var content = FormatNames.Parse(source.Entry.Format).IsGraph()
                    ? catalog.EdgesOf(source).Select(PieceOf)
                    : source.Entry.Program is null ? catalog.DocumentOf(source) : AsyncEnumerable.Empty<Piece>();
                await foreach (var piece in content) yield return piece;

                using var original = new PayloadReader(blobs, source.Entry.Original);
                var buffer = new byte[Math.Min(BytesPerPiece, source.Entry.Original.Length)];
                for (int count; (count = original.Read(buffer)) > 0;)
                {
                    yield return new Piece { Original = ByteString.CopyFrom(buffer, 0, count) };
                }
            }
        }
        var defined = views.Select(view => new ViewRecord { Name = view.Name, Query = view.Query });
        yield return new Piece
        {
            End = new BackupEnd { Version = catalog.Version, SourceCount = listed.Count, Views = { defined } },
        };
    }

    private static Piece PieceOf(NamedEdge[] edges)
    {
        var labels = new LabelTable();
        var named = new NamedEdgesPiece
        {
            Nodes =
                { edges.SelectMany(edge => (ReadOnlyMemory<byte>[])[edge.Source, edge.Target])
                    .Select(UnsafeByteOperations.UnsafeWrap) },
            Labels = { edges.Select(edge => labels.Intern(edge.Label)) },
        };
        return new Piece { NamedEdges = named, Labels = { labels.ToArray().Select(Records.ToRecord) } };
    }
}
