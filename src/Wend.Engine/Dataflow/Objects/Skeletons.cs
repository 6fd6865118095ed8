using System.Diagnostics;

namespace Wend.Engine.Dataflow.Objects;

/// <summary>A piece as bytes, in which it is a value of the dataflow.</summary>
internal static class Skeletons
{
    private enum Tag : byte
    {
        None,
        Written,
        Hole,
        Compound,
    }

    public static ReadOnlySpan<byte> BytesOf(Piece piece)
    {
        var bytes = new MemoryStream();
        using var output = new BinaryWriter(bytes, System.Text.Encoding.UTF8, leaveOpen: true);
        Write(piece, output);
        return bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
    }

    /// <param name="bytes">From <see cref="BytesOf"/>.</param>
    /// <param name="id">That of the object.</param>
    /// <param name="fill">Gives the object for a hole.</param>
    public static Piece PieceIn(ReadOnlySpan<byte> bytes, string id, Func<Hole, Piece> fill)
    {
        using var input = new BinaryReader(new MemoryStream(bytes.ToArray()));
        var compoundCount = 0;
        return Take()!;

        Piece? Take() => (Tag)input.ReadByte() switch
        {
            Tag.None => null,
            Tag.Written => new Written(input.ReadBytes(input.Read7BitEncodedInt())),
            Tag.Hole => fill(new Hole(input.ReadInt32(), input.ReadInt64())),
            _ => TakeCompound(compoundCount++ == 0 ? id : $"{id}/{compoundCount - 1}"),
        };

        Compound TakeCompound(string own)
        {
            var (layout, count) = ((Layout)input.ReadByte(), input.Read7BitEncodedInt());
            List<PieceEdge> members = new(count);
            while (members.Count < count)
            {
                members.Add(new PieceEdge(input.ReadBoolean() ? input.ReadString() : null, Take(), input.ReadBoolean()));
            }
            return new Compound(layout, members) { Id = own };
        }
    }

    private static void Write(Piece? piece, BinaryWriter output)
    {
        switch (piece)
        {
            case Written written:
                output.Write((byte)Tag.Written);
                output.Write7BitEncodedInt(written.Json.Length);
                output.Write(written.Json);
                break;
            case Hole hole:
                output.Write((byte)Tag.Hole);
                output.Write(hole.Map);
                output.Write(hole.Node);
                break;
            case Compound compound:
                output.Write([(byte)Tag.Compound, (byte)compound.Layout]);
                output.Write7BitEncodedInt(compound.Members.Count);
                foreach (var (label, value, isItem) in compound.Members)
                {
                    output.Write(label is not null);
                    if (label is not null) output.Write(label);
                    Write(value, output);
                    output.Write(isItem);
                }
                break;
            default:
                Debug.Assert(piece is null, "a site knows an object only as a hole");
                output.Write((byte)Tag.None);
                break;
        }
    }
}
