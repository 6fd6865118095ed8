using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wend.Graph.Collections;

/// <summary>Items that never change, in an array or in a mapped file. Whoever holds a column keeps that file mapped.</summary>
/// <remarks>
/// Either way the items lie at an offset from the start of an array, so reading one takes no branch. For a file, that array is a
/// pinned <b>anchor</b>, which never moves and on which the mapping's life depends.
/// </remarks>
internal readonly struct Column<T>
    where T : unmanaged
{
    private readonly byte[] _anchor;
    private readonly nint _offset;

    /// <param name="anchor">Pinned, unless the items lie in it.</param>
    /// <param name="offset">From its first byte to the first item.</param>
    /// <param name="length">The number of items.</param>
    public Column(byte[] anchor, nint offset, int length) => (_anchor, _offset, Length) = (anchor, offset, length);

    public int Length { get; }

    /// <summary>Valid for as long as a column of the same file is held.</summary>
    public ReadOnlySpan<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateReadOnlySpan(
            ref Unsafe.As<byte, T>(ref Unsafe.AddByteOffset(ref MemoryMarshal.GetArrayDataReference(_anchor), _offset)), Length);
    }

    public T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Span[index];
    }

    // All arrays of one dimension have their first item at the same offset.
    public static implicit operator Column<T>(T[] items) => new(Unsafe.As<byte[]>(items), 0, items.Length);
}
