using System.IO.Hashing;
using Wend.Formats.Text;

namespace Wend.Formats.Files;

/// <summary>So many bytes of a stream. It throws if there are fewer, which the archive libraries would let pass.</summary>
internal sealed class Exactly(Stream bytes, long length) : ReadOnlyStream
{
    private readonly Crc32 _sum = new();

    /// <summary>The CRC-32 that they must have, if one is known.</summary>
    public uint? Checksum { get; init; }

    public override int Read(Span<byte> buffer)
    {
        if (length == 0 && Checksum is { } expected && _sum.GetCurrentHashAsUInt32() != expected)
        {
            throw new InvalidDataException();
        }
        if (length == 0 || buffer.IsEmpty) return 0;
        var count = bytes.Read(buffer[..(int)Math.Min(buffer.Length, length)]);
        length -= count > 0 ? count : throw new EndOfStreamException();
        if (Checksum is not null) _sum.Append(buffer[..count]);
        return count;
    }
}
