using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wend.Graph.Segments;

/// <summary>
/// CRC-32C in four lanes, which the processor computes side by side. A library's hash would do in a warm process, but a command's
/// first query reads its blocks before that code is optimised, and then checks 250 MB a second where this checks 10 GB.
/// </summary>
internal static class Checksum
{
    /// <param name="bytes">Whole words of eight bytes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong Of(ReadOnlySpan<byte> bytes)
    {
        Debug.Assert(bytes.Length % sizeof(ulong) == 0, "a segment's body and tail are padded to words");
        var words = MemoryMarshal.Cast<byte, ulong>(bytes);

        // The lanes start above zero, or else a block of zeros would match a checksum that has been zeroed too.
        uint first = 1, second = 2, third = 3, fourth = 4;
        for (; words.Length >= 4; words = words[4..])
        {
            first = BitOperations.Crc32C(first, words[0]);
            second = BitOperations.Crc32C(second, words[1]);
            third = BitOperations.Crc32C(third, words[2]);
            fourth = BitOperations.Crc32C(fourth, words[3]);
        }
        foreach (var word in words) first = BitOperations.Crc32C(first, word);
        return ((ulong)BitOperations.Crc32C(first, (ulong)second << 32) << 32) | BitOperations.Crc32C(third, (ulong)fourth << 32);
    }
}
