using Google.Protobuf;
using Wend.Cluster.Stored;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Changes;
using Wend.Graph.Segments;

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

    /// <param name="input">The pieces.</param>
    /// <param name="upgrade">Is given each part that format 1 stored, and completes it.</param>
    public static SiteChange Read(Stream input, Action<SourcePart>? upgrade = null)
    {
        List<SegmentName> segments = [];
        List<NamedIds> names = [];
        List<SourcePart> parts = [];
        Dictionary<Label, Label> labels = [];
        PartAssembler? current = null;
        foreach (var piece in PiecesIn(input))
        {
            if (piece.Names is { } named) names.Add(NamesOf(named));
            else if (piece.Segment is { } segment) segments.Add(segment.ToName());
            else if (piece.Part is null) current!.Add(piece);
            else
            {
                EndPart();
                current = new PartAssembler(piece.Part, labels);
            }
        }
        EndPart();
        return new SiteChange(names, parts) { Segments = segments };

        void EndPart()
        {
            if (current is null) return;
            parts.Add(current.Build());
            if (current.IsOfFormat1) upgrade?.Invoke(parts[^1]);
        }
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
