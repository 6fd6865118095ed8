using System.Buffers;
using System.Globalization;
using System.Text;
using AngleSharp.Html;

namespace Wend.Formats.Html;

/// <summary>Decodes HTML's well-formed references, and the ampersands that plainly start none.</summary>
internal static class CharacterReferences
{
    /// <summary>No name that works without its semicolon is longer.</summary>
    private const int LongestLegacyName = 6;
    private const int LongestName = 32;

    private static readonly SearchValues<byte> NameBytes =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"u8);

    /// <summary>The result may lie in <paramref name="scratch"/>.</summary>
    public static bool TryDecode(
        ReadOnlySpan<byte> text, bool isInAttribute, ArrayBufferWriter<byte> scratch, out ReadOnlySpan<byte> decoded)
    {
        decoded = text;
        if (!text.Contains((byte)'&')) return true;
        scratch.ResetWrittenCount();
        for (int mark; (mark = text.IndexOf((byte)'&')) >= 0;)
        {
            scratch.Write(text[..mark]);
            text = text[(mark + 1)..];
            var (meaning, length) = text is [(byte)'#', .. var digits] ? Numbered(digits) : Named(text, isInAttribute);
            if (meaning is null) return false;
            Encoding.UTF8.GetBytes(meaning, scratch);
            text = text[length..];
        }

        scratch.Write(text);
        decoded = scratch.WrittenSpan;
        return true;
    }

    // Control characters stand for others, or are errors.
    private static (string? Meaning, int Length) Numbered(ReadOnlySpan<byte> text)
    {
        var (start, end) =
            (text is [(byte)'x' or (byte)'X', ..] ? 1 : 0, text[..Math.Min(text.Length, LongestName)].IndexOf((byte)';'));
        return end > start
            && int.TryParse(
                text[start..end],
                start == 1 ? NumberStyles.AllowHexSpecifier : NumberStyles.None,
                CultureInfo.InvariantCulture,
                out var code)
            && code is '\t' or '\n' or (>= ' ' and < 0x7F) or (>= 0xA0 and < 0xD800)
                or (>= 0xE000 and < 0xFDD0) or (>= 0x10000 and < 0x1FFFE)
            ? (char.ConvertFromUtf32(code), end + 2)
            : default;
    }

    private static (string? Meaning, int Length) Named(ReadOnlySpan<byte> text, bool isInAttribute)
    {
        var length = text.IndexOfAnyExcept(NameBytes) is >= 0 and var end ? end : text.Length;
        switch (text[..Math.Min(length + 1, text.Length)])
        {
            case var name when name.SequenceEqual("nbsp;"u8): return ("\u00A0", name.Length);
            case [.., (byte)';'] name when length <= LongestName && Symbol(name) is { } symbol: return (symbol, name.Length);
            case [.., (byte)'='] when isInAttribute: return ("&", 0);
        }

        for (var prefix = 1; prefix <= Math.Min(length, LongestLegacyName); prefix++)
        {
            if (Symbol(text[..prefix]) is not null) return default;
        }

        return ("&", 0);
    }

    private static string? Symbol(ReadOnlySpan<byte> name) =>
        HtmlEntityProvider.Resolver.GetSymbol(Encoding.ASCII.GetString(name));
}
