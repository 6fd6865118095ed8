using System.Text;

namespace Wend.Graph;

/// <summary>Text is kept as UTF-8, whose byte order is also the order of code points.</summary>
internal static class Utf8Text
{
    public static IComparer<byte[]> Order { get; } =
        Comparer<byte[]>.Create((left, right) => left.AsSpan().SequenceCompareTo(right));

    /// <summary>The text without its outer white space, as Unicode defines that.</summary>
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text)
    {
        while (!text.IsEmpty && !IsVisibleAscii(text[0]))
        {
            Rune.DecodeFromUtf8(text, out var rune, out var length);
            if (!Rune.IsWhiteSpace(rune)) break;
            text = text[length..];
        }
        while (!text.IsEmpty && !IsVisibleAscii(text[^1]))
        {
            Rune.DecodeLastFromUtf8(text, out var rune, out var length);
            if (!Rune.IsWhiteSpace(rune)) break;
            text = text[..^length];
        }
        return text;
    }

    private static bool IsVisibleAscii(byte value) => value is > 0x20 and < 0x80;
}
