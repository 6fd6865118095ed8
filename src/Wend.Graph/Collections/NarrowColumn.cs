using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wend.Graph.Collections;

/// <summary>Numbers that are not negative, in as few bytes each as the greatest needs: one, two or four.</summary>
internal readonly struct NarrowColumn
{
    /// <summary>Each number is read as four bytes and then masked, so the last needs some after it.</summary>
    private const int Padding = sizeof(int) - 1;

    // Its items are only a unit of length, so that it can be longer than an array of bytes.
    private readonly Column<int> _words;
    private readonly int _mask;

    public NarrowColumn(Column<int> words, int length, int width)
    {
        Debug.Assert(width is 1 or 2 or 4 && words.Length == WordCountFor(length, width), "the words hold the padded numbers");
        (_words, Length, Width, _mask) = (words, length, width, (int)((1L << (8 * width)) - 1));
    }

    public int Length { get; }

    public int Width { get; }

    public ReadOnlySpan<int> Words => _words.Span;

    public int this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Length);
            return Unsafe.ReadUnaligned<int>(ref Unsafe.Add(ref FirstByte, (nint)index * Width)) & _mask;
        }
    }

    private ref byte FirstByte => ref Unsafe.As<int, byte>(ref MemoryMarshal.GetReference(_words.Span));

    public static int WordCountFor(int length, int width) => (int)((((long)length * width) + Padding + 3) / sizeof(int));

    /// <param name="numbers">The numbers.</param>
    /// <param name="bound">Greater than each of them.</param>
    public static NarrowColumn Of(ReadOnlySpan<int> numbers, int bound)
    {
        var width = bound <= 1 << 8 ? 1 : bound <= 1 << 16 ? 2 : 4;
        var words = new int[WordCountFor(numbers.Length, width)];
        if (width == 4) numbers.CopyTo(words);
        else if (width == 2) Narrow(numbers, MemoryMarshal.Cast<int, ushort>(words.AsSpan()));
        else Narrow(numbers, MemoryMarshal.AsBytes(words.AsSpan()));
        return new NarrowColumn(words, numbers.Length, width);
    }

    /// <summary>The first index in [from, end) that holds a number, or -1.</summary>
    public int IndexOf(int number, int from, int end)
    {
        Debug.Assert(number <= (uint)_mask, "a wider number would be cut");
        var found = Width switch
        {
            1 => Numbers<byte>()[from..end].IndexOf((byte)number),
            2 => Numbers<ushort>()[from..end].IndexOf((ushort)number),
            _ => Numbers<int>()[from..end].IndexOf(number),
        };
        return found < 0 ? -1 : from + found;
    }

    private static void Narrow<T>(ReadOnlySpan<int> numbers, Span<T> narrow)
        where T : IBinaryInteger<T>
    {
        for (var at = 0; at < numbers.Length; at++) narrow[at] = T.CreateTruncating(numbers[at]);
    }

    private ReadOnlySpan<T> Numbers<T>() => MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, T>(ref FirstByte), Length);
}
