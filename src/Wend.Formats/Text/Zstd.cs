using System.Buffers.Binary;
using ZstdSharp;

namespace Wend.Formats.Text;

/// <summary>Unpacks Zstandard, and throws what the framework's own decoders do if it is damaged.</summary>
internal sealed class Zstd(Stream packed) : ReadOnlyStream
{
    /// <summary>As the specification of <c>.warc.zst</c> has it.</summary>
    private const int LongestDictionary = 8 << 20;

    private DecompressionStream? _frames;

    private static ReadOnlySpan<byte> FrameMark => [0x28, 0xB5, 0x2F, 0xFD];

    /// <summary>A <c>.warc.zst</c> may start with a skippable frame that holds the dictionary of all the others.</summary>
    private static ReadOnlySpan<byte> DictionaryMark => [0x5D, 0x2A, 0x4D, 0x18];

    public static bool Starts(ReadOnlySpan<byte> head) =>
        head.StartsWith(FrameMark) || head is [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..];

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return (_frames ??= OpenFrames()).Read(buffer);
        }
        catch (Exception error) when (error is ZstdException or EndOfStreamException)
        {
            throw new InvalidDataException(error.Message, error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        _frames?.Dispose();
        packed.Dispose();
        base.Dispose(disposing);
    }

    private static byte[] Unpacked(byte[] dictionary)
    {
        if (!dictionary.AsSpan().StartsWith(FrameMark)) return dictionary;
        using var frames = new DecompressionStream(new MemoryStream(dictionary));
        var room = new byte[LongestDictionary];
        return room[..frames.ReadAtLeast(room, room.Length, throwOnEndOfStream: false)];
    }

    private DecompressionStream OpenFrames()
    {
        var head = new byte[8];
        packed.ReadExactly(head);
        if (!head.AsSpan().StartsWith(DictionaryMark)) return new DecompressionStream(new JoinedStream(head, packed));

        var length = BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(4));
        var dictionary = length <= LongestDictionary ? new byte[length] : throw new InvalidDataException();
        packed.ReadExactly(dictionary);
        var frames = new DecompressionStream(packed);
        frames.LoadDictionary(Unpacked(dictionary));
        return frames;
    }
}
