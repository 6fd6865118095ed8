using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wend.Formats.Text;

namespace Wend.Formats.Csv;

/// <summary>
/// The lines at the start of a delimited file that need no care: two or three cells, none empty, quoted or padded. Large edge
/// lists are all such lines, and this reads them from UTF-8 more quickly than <see cref="TableReader"/>, which gets the rest.
/// </summary>
internal sealed class PlainRows(TextWindow window, byte separator)
{
    private readonly int[] _bounds = new int[4];
    private int _next;

    public long NextLine { get; private set; } = 1;

    public int CellCount { get; private set; }

    /// <summary>Valid until the next move.</summary>
    public ReadOnlySpan<byte> this[int column] => window.Span[_bounds[column]..(_bounds[column + 1] - 1)];

    /// <summary>False at the first line that is not plain, or has not as many cells as the one before.</summary>
    public bool MoveNext()
    {
        if (TryRead()) return true;
        if (window.IsFinal || window.Span[_next..].Contains((byte)'\n')) return false;
        window.Slide(_next);
        _next = 0;
        return TryRead();
    }

    public Stream Rest() => window.StreamFrom(_next);

    private static bool IsPrintable(byte character) => character is > (byte)' ' and < 0x7F;

    /// <summary>
    /// The next separator, quote, line break or other byte below them. Cells are short, so one vector mostly finds it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextMark(ReadOnlySpan<byte> text, int at)
    {
        for (; at + Vector128<byte>.Count <= text.Length; at += Vector128<byte>.Count)
        {
            var bytes = Vector128.Create(text[at..]);
            var marks = Vector128.Equals(bytes, Vector128.Create(separator))
                | Vector128.LessThanOrEqual(bytes, Vector128.Create((byte)'"'));
            if (marks != Vector128<byte>.Zero) return at + BitOperations.TrailingZeroCount(marks.ExtractMostSignificantBits());
        }

        while (at < text.Length && text[at] != separator && text[at] > '"') at++;
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryRead()
    {
        var text = window.Span;
        var (bounds, count) = (_bounds, 0);

        // Comments have become empty lines, and most large lists start with some.
        while (text[_next..] is [(byte)'\n', ..] or [(byte)'\r', (byte)'\n', ..])
        {
            (_next, NextLine) = (_next + (text[_next] == '\n' ? 1 : 2), NextLine + 1);
        }
        bounds[0] = _next;
        for (var at = _next; (at = NextMark(text, at)) < text.Length; at++)
        {
            var character = text[at];
            if (character != separator && character is (byte)' ' or (byte)'!') continue;
            if (count == 3 || at == bounds[count] || !IsPrintable(text[bounds[count]]) || !IsPrintable(text[at - 1]))
            {
                return false;
            }
            bounds[++count] = at + 1;
            if (character == separator) continue;

            var breakLength = character == '\n' ? 1 : text[at..].StartsWith("\r\n"u8) ? 2 : 0;
            if (breakLength == 0 || count < 2 || (CellCount > 0 && count != CellCount)) return false;
            (_next, CellCount, NextLine) = (at + breakLength, count, NextLine + 1);
            return true;
        }

        return false;
    }
}
