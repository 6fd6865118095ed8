using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Text;
using Google.Protobuf;
using Wend.Cluster.Commits;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;

namespace Wend.Cluster.Catalog;

/// <summary>
/// The backup file: gzip of a line with the format version, then any history, each source's pieces, and an end piece.
/// It holds names and no ids, so it fits any number of sites. Documents are in parsed form, so restoring them needs no DTD.
/// </summary>
internal static class Backup
{
    public const string Magic = "wend backup ";

    private const int BytesPerPiece = 1 << 16;

    public static async Task WriteAsync(
        SourceCatalog sources, HistoryArchive archive, IBlobStore? blobs, ViewDefinition[] views, Stream destination,
        CancellationToken cancellation)
    {
        // The buffer is what is compressed into, so that a backup that fails leaves its destination without a valid end.
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            gzip.Write(Encoding.ASCII.GetBytes($"{Magic}{SqlStore.FormatVersion}\n"));
            var pieces = sources.ReadAsync(catalog => PiecesAsync(catalog, archive, blobs, views, cancellation), cancellation);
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

    private static async IAsyncEnumerable<Piece> PiecesAsync(
        CatalogReader catalog, HistoryArchive archive, IBlobStore? blobs, ViewDefinition[] views,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        // A history that began after this version is none of its own.
        if (await archive.TryOpenAsync(cancellation) is { } history && history.Oldest <= catalog.Version)
        {
            foreach (var piece in HistoryBackup.PiecesOf(history, catalog.Version)) yield return piece;
            await archive.ConfirmAsync(history, history.Oldest, cancellation);
        }

        var end = new BackupEnd { Version = catalog.Version };
        await foreach (var source in catalog.WholeSourcesAsync())
        {
            end.SourceCount++;
            yield return SourcePieces.HeadOf(source.Name, source.Entry);
            await foreach (var piece in catalog.ContentOf(source)) yield return piece;

            using var original = new PayloadReader(blobs, source.Entry.Original);
            foreach (var piece in SourcePieces.OfOriginal(original, source.Entry.Original.Length)) yield return piece;
        }
        end.Views.AddRange(views.Select(view => new ViewRecord { Name = view.Name, Query = view.Query }));
        yield return new Piece { End = end };
    }
}
