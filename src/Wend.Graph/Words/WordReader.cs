using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace Wend.Graph.Words;

/// <summary>
/// Splits UTF-8 text into <b>words</b>: runs of letters, digits, marks and <c>_</c>. In a script that is written without spaces,
/// each letter is a word, so that any run of them can be sought as a <see cref="Phrase"/>.
/// </summary>
/// <remarks>The splitting and the hashes are stored in <see cref="WordIndex"/>, so they never change.</remarks>
internal ref struct WordReader(ReadOnlySpan<byte> text)
{
    private const uint Multiplier = 0x9E3779B1;

    /// <summary>For each ASCII character, its lower case, or zero if it is in no word.</summary>
    private static readonly byte[] FoldedAscii =
    [
        .. Enumerable.Range(0, 0x80).Select(code => (char)code)
            .Select(ascii => char.IsAsciiLetterOrDigit(ascii) || ascii == '_' ? (byte)char.ToLowerInvariant(ascii) : default),
    ];

    private readonly ReadOnlySpan<byte> _text = text;
    private int _start;
    private int _end;

    public readonly ReadOnlySpan<byte> Word => _text[_start.._end];

    /// <summary>The same in any case. Its high bits are the well mixed ones.</summary>
    public uint Hash { get; private set; }

    /// <summary>By way of the upper case, since Greek has two lower cases for one letter.</summary>
    public static Rune Folded(Rune letter) => Rune.ToLowerInvariant(Rune.ToUpperInvariant(letter));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveNext()
    {
        var (folded, start, at, hash) = (FoldedAscii, _end, _end, 0u);
        var text = _text;
        while (at < text.Length)
        {
            var (code, length, standsAlone) = text[at] < folded.Length ? (folded[text[at]], 1, false) : Decode(text[at..]);
            if (at > start && (code == 0 || standsAlone)) break;
            at += length;
            if (code == 0) start = at;
            else hash = (BitOperations.RotateLeft(hash, 13) ^ (uint)code) * Multiplier;
            if (standsAlone) break;
        }
        (_start, _end, Hash) = (start, at, hash);
        return at > start;
    }

    /// <summary>The code is zero for a character that is in no word.</summary>
    private static (int Code, int Length, bool StandsAlone) Decode(ReadOnlySpan<byte> text)
    {
        Rune.DecodeFromUtf8(text, out var rune, out var length);

        // The letters, the marks and the digits come first among the categories.
        var isInWord = Rune.GetUnicodeCategory(rune) <= UnicodeCategory.LetterNumber;
        return isInWord ? (Folded(rune).Value, length, IsWrittenWithoutSpaces(rune.Value)) : (0, length, false);
    }

    // Thai and Lao, Myanmar, Khmer, kana, and the blocks of Han characters.
    private static bool IsWrittenWithoutSpaces(int code) => code
        is (>= 0x0E00 and <= 0x0EFF) or (>= 0x1000 and <= 0x109F) or (>= 0x1780 and <= 0x17FF) or (>= 0x3040 and <= 0x30FF)
        or (>= 0x3400 and <= 0x9FFF) or (>= 0xF900 and <= 0xFAFF) or (>= 0x20000 and <= 0x3FFFF);
}
