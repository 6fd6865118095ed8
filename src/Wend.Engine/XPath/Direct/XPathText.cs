using System.Buffers;
using System.Text;

namespace Wend.Engine.XPath.Direct;

/// <summary>XPath's string functions on UTF-8, where a character is a code point.</summary>
internal static class XPathText
{
    public static ReadOnlySpan<byte> Spaces => " \t\r\n"u8;

    public static int LengthOf(ReadOnlySpan<byte> text)
    {
        if (Ascii.IsValid(text)) return text.Length;
        var length = 0;
        foreach (var unit in text) length += StartsCharacter(unit) ? 1 : 0;
        return length;
    }

    /// <summary>The characters whose positions, from 1, are in [first, beyond). NaN leaves none.</summary>
    public static ReadOnlySpan<byte> Between(ReadOnlySpan<byte> text, double first, double beyond)
    {
        first = Math.Max(first, 1);
        if (!(first < beyond)) return [];
        text = text[BytesOf(text, first - 1)..];
        return text[..BytesOf(text, beyond - first)];
    }

    /// <summary>Trimmed, and with one space for each run of white space. It may lie in <paramref name="scratch"/>.</summary>
    public static ReadOnlySpan<byte> Normalised(ReadOnlySpan<byte> text, ArrayBufferWriter<byte> scratch)
    {
        scratch.ResetWrittenCount();
        var normal = scratch.GetSpan(text.Length);
        var (length, followsSpace) = (0, true);
        foreach (var unit in text)
        {
            var isSpace = unit <= ' ' && unit is (byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n';
            if (!isSpace || !followsSpace) normal[length++] = isSpace ? (byte)' ' : unit;
            followsSpace = isSpace;
        }
        return normal[..(followsSpace && length > 0 ? length - 1 : length)];
    }

    private static bool StartsCharacter(byte unit) => (unit & 0xC0) != 0x80;

    /// <summary>The bytes that the first so many characters take.</summary>
    private static int BytesOf(ReadOnlySpan<byte> text, double characterCount)
    {
        if (characterCount >= text.Length) return text.Length;
        var wanted = (int)characterCount;
        if (Ascii.IsValid(text[..wanted])) return wanted;
        for (var at = 0; at < text.Length; at++)
        {
            if (StartsCharacter(text[at]) && wanted-- == 0) return at;
        }
        return text.Length;
    }
}
