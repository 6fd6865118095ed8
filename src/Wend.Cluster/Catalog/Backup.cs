using System.IO.Compression;
using System.Text;
using Google.Protobuf;
using Wend.Cluster.Commits;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Formats;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Edges;

namespace Wend.Cluster.Catalog;

/// <summary>
/// The backup file: gzip of a line with the format version, then each source's pieces, then an end piece. It holds
/// names and no ids, so it fits any number of sites. Documents are in parsed form, so restoring them needs no DTD.
/// </summary>
internal static class Backup
{
    private const string Magic = "wend backup ";

    /// <summary>Versions stay exact as JSON numbers, with room to go on from here.</summary>
    private const long LargestVersion = 1L << 52;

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

    /// <summary>Returns the sources, and the version that they were taken at.</summary>
    /// <exception cref="ProblemException">It is no backup, is damaged, or has a newer format.</exception>
    public static (List<SourceChange> Sources, long Version) Read(
        Stream backup, Transaction transaction, Limits limits, List<ViewDefinition> views)
    {
        using var bytes = Unpacking.Open(backup, limits);
        var line = Encoding.ASCII.GetString(bytes.Head).Split('\n')[0];
        if (!line.StartsWith(Magic, StringComparison.Ordinal) || !int.TryParse(line[Magic.Length..], out var format))
        {
            throw ProblemException.BadInput("this is not a Wend backup");
        }
        if (format > SqlStore.FormatVersion)
        {
            throw ProblemException.BadInput(
                $"this backup has format {format}, and this Wend reads up to format {SqlStore.FormatVersion}");
        }
        try
        {
            bytes.ReadExactly(new byte[line.Length + 1]);
            return ReadSources(PieceReader.PiecesIn(bytes), transaction, views);
        }
        catch (Exception error)
            when (error is InvalidDataException or InvalidProtocolBufferException or EndOfStreamException or ArgumentException)
        {
            throw ProblemException.BadInput("the backup is damaged or cut short");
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

    private static (List<SourceChange>, long) ReadSources(
        IEnumerable<Piece> pieces, Transaction transaction, List<ViewDefinition> views)
    {
        List<SourceChange> sources = [];
        Dictionary<Label, Label> labels = [];
        RestoredSource? current = null;
        BackupEnd? end = null;

        // The loop runs to the end of the stream, where gzip checks its sum.
        foreach (var piece in pieces)
        {
            if (piece.SourceName.Length == 0 && piece.End is null)
            {
                (current ?? throw new InvalidDataException()).Add(piece);
                continue;
            }
            if (current is not null) sources.Add(current.Build());
            end = piece.End;
            views.AddRange(piece.End?.Views.Select(Records.ToDefinition) ?? []);
            current = piece.End is not null ? null
                : new RestoredSource(
                    piece.SourceName,
                    piece.Part?.Entry?.ToEntry() ?? throw new InvalidDataException(),
                    transaction.PayloadFor(piece.SourceName),
                    labels);
        }
        return end?.SourceCount == sources.Count && end.Version < LargestVersion
            ? (sources, end.Version)
            : throw new InvalidDataException();
    }

    private sealed class RestoredSource(
        string name, SourceEntry entry, PayloadWriter original, Dictionary<Label, Label> sharedLabels)
    {
        private readonly EdgeListBuilder? _edges = FormatNames.Parse(entry.Format).IsGraph() ? new() : null;
        private PartAssembler? _document;

        public void Add(Piece piece)
        {
            original.Write(piece.Original.Span);
            if (piece.Part is { } head) _document = new PartAssembler(head, sharedLabels);
            else _document?.Add(piece);
            if (piece.NamedEdges is not { } named) return;

            if (_edges is null || named.Nodes.Any(node => node.IsEmpty)) throw new InvalidDataException();
            int[] labels = [.. piece.Labels.Select(label => _edges.Labels.Intern(label.ToLabel()))];
            foreach (var (at, label) in named.Labels.Index())
            {
                _edges.AddNode(named.Nodes[2 * at].Span);
                _edges.AddNode(named.Nodes[(2 * at) + 1].Span);
                _edges.EndEdge((uint)label < labels.Length ? labels[label] : throw new InvalidDataException());
            }
        }

        public SourceChange Build() =>
            new(
                name,
                entry.Program is not null
                    ? null
                    : (SourceContent?)_edges?.Build() ?? _document?.Build().Document ?? throw new InvalidDataException(),
                entry with { Original = original.Finish() });
    }
}
