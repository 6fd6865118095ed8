using System.Buffers;
using Google.Protobuf;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Stored;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Cluster.Journal.History;

/// <summary>Writes the changes of one transaction to a history. For one thread at a time.</summary>
internal sealed class ChangeRecorder(HistoryTables tables, long transaction) : WriteOnlyStream
{
    private const int BytesPerWrite = 4 << 20;
    private const int BlocksPerWrite = 4096;

    private readonly ArrayBufferWriter<byte> _block = new();
    private readonly List<PastBlock> _waiting = [];
    private ChangeHead _change = new(-1, "", PastKind.Delete, "", 0);
    private int _blockCount;
    private int _waitingBytes;

    public void Record(SourceChange change)
    {
        var kind = change.Kind switch
        {
            ChangeKind.AddEdges => PastKind.AddEdges,
            ChangeKind.RemoveEdges => PastKind.RemoveEdges,
            _ => change.Entry is null ? PastKind.Delete : PastKind.Put,
        };
        Begin(change.Name, kind, change.Entry);
        foreach (var piece in SourcePieces.Of(change.Content)) Add(piece);
        End();
    }

    /// <summary>The pieces of its content follow, and then <see cref="End"/>.</summary>
    public void Begin(string name, PastKind kind, SourceEntry? entry)
    {
        (_change, _blockCount) = (new ChangeHead(_change.Number + 1, name, kind, entry?.Format ?? "", entry?.Length ?? 0), 0);
        if (entry is null) return;

        Add(SourcePieces.HeadOf(name, entry));
        using var original = entry.OpenOriginal(tables.Blobs);
        foreach (var piece in SourcePieces.OfOriginal(original, entry.Length)) Add(piece);
    }

    public void Add(Piece piece) => piece.WriteDelimitedTo(this);

    public void End() => EndBlock();

    /// <summary>Stores what is still waiting. The commit that follows makes it durable.</summary>
    public void Store()
    {
        if (_waiting.Count > 0) tables.Add(_waiting);
        _waiting.Clear();
        _waitingBytes = 0;
    }

    /// <summary>Takes a block as it is, from a backup.</summary>
    public void Add(PastBlock block)
    {
        _waiting.Add(block);
        _waitingBytes += block.Packed.Length;
        if (_waitingBytes >= BytesPerWrite || _waiting.Count >= BlocksPerWrite) Store();
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var count = Math.Min(buffer.Length, PastBlocks.FullLength - _block.WrittenCount);
            _block.Write(buffer[..count]);
            buffer = buffer[count..];
            if (_block.WrittenCount == PastBlocks.FullLength) EndBlock();
        }
    }

    private void EndBlock()
    {
        Add(new PastBlock(transaction, _change, _blockCount++, PastBlocks.Pack(_block.WrittenSpan)));
        _block.ResetWrittenCount();
    }
}
