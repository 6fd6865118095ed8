using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wend.Graph.Segments;

namespace Wend.Cluster.Journal.Segments;

/// <summary>
/// Makes a block of a segment easier to compress. Over half of a segment is 32-bit offsets that lie close to their neighbours, in
/// which a compressor finds no repeats. Each <b>run</b> of a block is therefore a mark, and then either its own bytes, or if that
/// is shorter, the differences of its numbers in groups of seven bits.
/// </summary>
internal static class RisingNumbers
{
    public const int MostPackedLength = Segment.BlockLength + (Segment.BlockLength / RunLength) + RunLength;

    private const int RunLength = 256;
    private const int MostBytesPerDifference = 5;
    private const byte AsItIs = 0;
    private const byte AsDifferences = 1;

    /// <summary>Returns the packed length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Pack(ReadOnlySpan<byte> block, Span<byte> packed)
    {
        var length = 0;
        for (; !block.IsEmpty; block = block[Math.Min(RunLength, block.Length)..])
        {
            var run = block[..Math.Min(RunLength, block.Length)];
            var output = packed[(length + 1)..];
            var differencesLength = run.Length == RunLength ? TryPackDifferences(MemoryMarshal.Cast<byte, int>(run), output) : 0;
            if (differencesLength == 0) run.CopyTo(output);
            packed[length] = differencesLength == 0 ? AsItIs : AsDifferences;
            length += 1 + (differencesLength == 0 ? run.Length : differencesLength);
        }
        return length;
    }

    /// <summary>False if the bytes are not those of a block of that length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryUnpack(ReadOnlySpan<byte> packed, Span<byte> block)
    {
        for (; !block.IsEmpty; block = block[Math.Min(RunLength, block.Length)..])
        {
            var run = block[..Math.Min(RunLength, block.Length)];
            if (packed is not [var mark, .. var rest]) return false;
            var taken = mark == AsItIs ? run.Length : UnpackDifferences(rest, MemoryMarshal.Cast<byte, int>(run));
            if (taken > rest.Length) return false;
            if (mark == AsItIs) rest[..taken].CopyTo(run);
            packed = rest[taken..];
        }
        return packed.IsEmpty;
    }

    /// <summary>Zero as soon as the numbers have taken more than two bytes each, as text does at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TryPackDifferences(ReadOnlySpan<int> numbers, Span<byte> output)
    {
        var (length, last) = (0, 0);
        for (var at = 0; at < numbers.Length; at++)
        {
            if (length > (2 * at) + (3 * MostBytesPerDifference)) return 0;
            var difference = numbers[at] - last;
            var folded = (uint)((difference << 1) ^ (difference >> 31));
            for (; folded >= 0x80; folded >>= 7) output[length++] = (byte)(folded | 0x80);
            output[length++] = (byte)folded;
            last = numbers[at];
        }
        return length;
    }

    /// <summary>Returns the bytes taken, or more than there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int UnpackDifferences(ReadOnlySpan<byte> packed, Span<int> numbers)
    {
        var (taken, last) = (0, 0);
        foreach (ref var number in numbers)
        {
            var folded = 0U;
            for (var (shift, goesOn) = (0, true); goesOn; shift += 7)
            {
                if (taken == packed.Length) return int.MaxValue;
                folded |= (uint)(packed[taken] & 0x7F) << shift;
                goesOn = packed[taken++] >= 0x80;
            }
            last += (int)(folded >> 1) ^ -(int)(folded & 1);
            number = last;
        }
        return taken;
    }
}
