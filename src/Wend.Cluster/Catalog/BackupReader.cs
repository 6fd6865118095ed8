using System.Text;
using Wend.Cluster.Commits;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Documents;

namespace Wend.Cluster.Catalog;

/// <summary>Reads a <see cref="Backup"/> of any format, a source at a time.</summary>
/// <param name="backup">Its bytes.</param>
/// <param name="transaction">Takes the originals.</param>
/// <param name="limits">The database's.</param>
/// <param name="views">Gets the backup's views.</param>
internal sealed class BackupReader(Stream backup, Transaction transaction, Limits limits, List<ViewDefinition> views)
{
    /// <summary>Versions stay exact as JSON numbers, with room to go on from here.</summary>
    private const long LargestVersion = 1L << 52;

    /// <summary>Takes the backup's history. Without it, a backup that has one is taken for damaged.</summary>
    public HistoryBackup? History { get; init; }

    /// <summary>That at which it was taken, once all the sources have been read.</summary>
    public long Version { get; private set; }

    /// <exception cref="ProblemException">It is no backup, is damaged, or has a newer format.</exception>
    public IEnumerable<SourceChange> Sources()
    {
        using var bytes = Unpacking.Open(backup, limits);
        var line = Encoding.ASCII.GetString(bytes.Head).Split('\n')[0];
        if (!line.StartsWith(Backup.Magic, StringComparison.Ordinal)
            || !int.TryParse(line[Backup.Magic.Length..], out var format))
        {
            throw ProblemException.BadInput("this is not a Wend backup");
        }
        if (format > SqlStore.FormatVersion)
        {
            throw ProblemException.BadInput(
                $"this backup has format {format}, and this Wend reads up to format {SqlStore.FormatVersion}");
        }

        using var sources = SourcesIn(bytes, headLength: line.Length + 1).GetEnumerator();
        while (MoveNext(sources)) yield return sources.Current;
    }

    private static bool MoveNext(IEnumerator<SourceChange> sources)
    {
        try
        {
            return sources.MoveNext();
        }
        catch (Exception error) when (SourceAssembler.IsDamage(error))
        {
            throw ProblemException.BadInput("the backup is damaged or cut short");
        }
    }

    private IEnumerable<SourceChange> SourcesIn(Stream bytes, int headLength)
    {
        bytes.ReadExactly(new byte[headLength]);
        Dictionary<Label, Label> labels = [];
        RestoredSource? current = null;
        BackupEnd? end = null;
        var count = 0L;

        // The loop runs to the end of the stream, where gzip checks its sum.
        foreach (var piece in PieceReader.PiecesIn(bytes))
        {
            if (count == 0 && History?.TryAdd(piece) == true) continue;
            if (piece.SourceName.Length == 0 && piece.End is null)
            {
                (current ?? throw new InvalidDataException()).Add(piece);
                continue;
            }
            if (current is not null) yield return current.Build();
            (current, end) = (null, piece.End);
            views.AddRange(end?.Views.Select(Records.ToDefinition) ?? []);
            if (end is not null) continue;

            // The versions that a backup states are those of another history.
            var entry = piece.Part?.Entry?.ToEntry() ?? throw new InvalidDataException();
            var original = transaction.PayloadFor(piece.SourceName);
            current = new RestoredSource(piece.SourceName, entry with { Version = 0 }, original, transaction.Blobs, labels);
            count++;
        }
        Version = end?.SourceCount == count && end.Version < LargestVersion ? end.Version : throw new InvalidDataException();
        History?.Finish(Version);
    }

    private sealed class RestoredSource(
        string name, SourceEntry entry, PayloadWriter original, IBlobStore? blobs, Dictionary<Label, Label> sharedLabels)
    {
        private readonly SourceAssembler _content = new(entry, sharedLabels);

        public void Add(Piece piece)
        {
            original.Write(piece.Original.Span);
            _content.Add(piece);
        }

        public SourceChange Build()
        {
            var (whole, content) = (entry with { Original = original.Finish() }, _content.Build());
            if (content is Document document && _content.IsOfFormat1) Format1.AddEmptyArrays(document, whole, blobs);
            return new(name, content, whole);
        }
    }
}
