using Google.Protobuf;
using Wend.Cluster.Stored;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Changes;

namespace Wend.Cluster.Journal.Pieces;

/// <summary>Puts pieces together again.</summary>
internal static class PieceReader
{
    /// <exception cref="InvalidProtocolBufferException">The bytes are damaged.</exception>
    public static IEnumerable<Piece> PiecesIn(Stream input)
    {
        // A coded stream counts up to 2 GB, so each piece is framed here and parsed on its own.
        var buffered = new BufferedStream(input, 64 * 1024);
        var buffer = new byte[4096];
        for (int next; (next = buffered.ReadByte()) >= 0;)
        {
            long length = next & 0x7F;
            for (var shift = 7; next >= 0x80 && shift <= 28; shift += 7)
            {
                length |= (long)((next = buffered.ReadByte()) & 0x7F) << shift;
            }
            if (next is < 0 or >= 0x80 || length > Array.MaxLength)
            {
                throw new InvalidDataException("A piece has no valid length.");
            }

            Budget.Checkpoint();
            Fill(ref buffer, buffered, (int)length);
            yield return Piece.Parser.ParseFrom(buffer, 0, (int)length);
        }
    }

    public static SiteChange Read(Stream input)
    {
        List<NamedIds> names = [];
        List<SourcePart> parts = [];
        Dictionary<Label, Label> labels = [];
        PartAssembler? current = null;
        foreach (var piece in PiecesIn(input))
        {
            if (piece.Names is { } named) names.Add(NamesOf(named));
            else if (piece.Part is null) current!.Add(piece);
            else
            {
                if (current is not null) parts.Add(current.Build());
                current = new PartAssembler(piece.Part, labels);
            }
        }
        if (current is not null) parts.Add(current.Build());
        return new SiteChange(names, parts);
    }

    // A backup can claim any length, so the buffer grows only as bytes arrive.
    private static void Fill(ref byte[] buffer, Stream input, int length)
    {
        for (var filled = 0; filled < length;)
        {
            if (filled == buffer.Length)
            {
                var larger = (int)Math.Min(length, filled * 4L);
                Budget.Reserve(larger);
                Array.Resize(ref buffer, larger);
            }
            var end = Math.Min(length, buffer.Length);
            input.ReadExactly(buffer.AsSpan(filled..end));
            filled = end;
        }
    }

    private static NamedIds NamesOf(NamesPiece piece)
    {
        var end = 0;
        var names = new NameList(piece.Text.ToByteArray(), [.. piece.Lengths.Select(length => end += length)]);
        return piece.AreNodes
            ? new(new(NameList.Empty, names), new([], [.. piece.Ids]))
            : new(new(names, NameList.Empty), new([.. piece.Ids], []));
    }
}
