using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Stored;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Cluster.Journal.History;

/// <summary>Reads what a <see cref="ChangeRecorder"/> wrote.</summary>
internal static class ChangeReader
{
    /// <summary>The change as its writer had it, but with no original.</summary>
    public static SourceChange Read(this HistoryTables tables, PastChange change) => Guarded(change, () =>
    {
        var (name, kind) = (change.Head.Name, change.Head.Kind);
        if (kind == PastKind.Delete) return new SourceChange(name, null);

        using var pieces = PieceReader.PiecesIn(new Content(tables, change)).GetEnumerator();
        var entry = kind != PastKind.Put ? null
            : pieces.MoveNext() && pieces.Current.Part?.Entry is { } head ? head.ToEntry()
            : throw new InvalidDataException();
        var content = new SourceAssembler(entry, sharedLabels: []);
        while (pieces.MoveNext()) content.Add(pieces.Current);
        return entry is null
            ? new(name, content.Build(), Kind: kind == PastKind.AddEdges ? ChangeKind.AddEdges : ChangeKind.RemoveEdges)
            : new SourceChange(name, content.Build(), entry with { Version = change.Commit.Version });
    });

    /// <summary>The bytes that a change put, some at a time.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> OriginalOf(this HistoryTables tables, PastChange change)
    {
        using var pieces = PieceReader.PiecesIn(new Content(tables, change)).Skip(1).GetEnumerator();
        while (Guarded(change, pieces.MoveNext) && pieces.Current is Piece { Original: { IsEmpty: false } bytes })
        {
            yield return bytes.Memory;
        }
    }

    private static T Guarded<T>(PastChange change, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (SourceAssembler.IsDamage(error))
        {
            throw ProblemException.Unavailable(
                $"the history's copy of '{change.Head.Name}' at version {change.Commit.Version} is damaged, or has just expired");
        }
    }

    private sealed class Content(HistoryTables tables, PastChange change) : ReadOnlyStream
    {
        private ReadOnlyMemory<byte> _ready;
        private int _nextBlock;
        private bool _hasMore = true;

        public override int Read(Span<byte> buffer)
        {
            if (_ready.IsEmpty && _hasMore)
            {
                _ready = PastBlocks.Unpack(tables.TryReadBlock(change, _nextBlock++) ?? throw new EndOfStreamException());
                _hasMore = _ready.Length == PastBlocks.FullLength;
            }
            var count = Math.Min(buffer.Length, _ready.Length);
            _ready.Span[..count].CopyTo(buffer);
            _ready = _ready[count..];
            return count;
        }
    }
}
