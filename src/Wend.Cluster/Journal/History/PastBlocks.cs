using System.Collections.Concurrent;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Wend.Cluster.Journal.History;

/// <summary>
/// How a change's content is compressed. It is the source's bytes and then its parsed form, so that it needs no DTD to be read
/// again. A block mostly holds both, and the parsed text then costs little. Each is one frame of Zstandard, with a checksum.
/// </summary>
internal static class PastBlocks
{
    /// <summary>All blocks but the last have this length.</summary>
    public const int FullLength = 2 << 20;

    private const int Level = 3;

    // To set one up takes longer than to compress a page.
    private static readonly ConcurrentBag<Compressor> Compressors = [];
    private static readonly ConcurrentBag<Decompressor> Decompressors = [];

    public static byte[] Pack(ReadOnlySpan<byte> bytes)
    {
        if (!Compressors.TryTake(out var compressor))
        {
            compressor = new Compressor(Level);
            compressor.SetParameter(ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
        }
        var packed = compressor.Wrap(bytes).ToArray();
        Compressors.Add(compressor);
        return packed;
    }

    /// <exception cref="InvalidDataException">It is damaged.</exception>
    public static byte[] Unpack(byte[] packed)
    {
        var decompressor = Decompressors.TryTake(out var idle) ? idle : new Decompressor();
        try
        {
            return decompressor.Unwrap(packed, FullLength).ToArray();
        }
        catch (ZstdException damage)
        {
            throw new InvalidDataException(damage.Message, damage);
        }
        finally
        {
            Decompressors.Add(decompressor);
        }
    }
}
