using System.Buffers;
using System.Buffers.Text;
using System.Globalization;
using System.Text;

namespace Wend.Graph.Edges;

/// <summary>A literal is named by its canonical N-Triples spelling, so that equal terms are one node in any syntax.</summary>
internal static class RdfLiteral
{
    private const string StringType = "http://www.w3.org/2001/XMLSchema#string";
    private const string Escaped = "\"\\\n\r\t\b\f";
    private const string EscapeLetters = "\"\\nrtbf";

    public static string Spell(string lexicalForm, string? language, string? datatype)
    {
        var name = new StringBuilder(lexicalForm.Length + 2).Append('"');
        foreach (var character in lexicalForm)
        {
            var escape = Escaped.IndexOf(character);
            if (escape >= 0) name.Append('\\').Append(EscapeLetters[escape]);
            else if (character is < ' ' or '\x7F') name.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:X4}");
            else name.Append(character);
        }
        name.Append('"');
        if (!string.IsNullOrEmpty(language)) name.Append('@').Append(language.ToLowerInvariant());
        else if (datatype is not (null or StringType)) name.Append("^^<").Append(datatype).Append('>');
        return name.ToString();
    }

    /// <summary>The lexical form, which may lie in <paramref name="scratch"/>. False if the name is no literal's.</summary>
    public static bool TryGetLexicalForm(ReadOnlySpan<byte> name, ArrayBufferWriter<byte> scratch, out ReadOnlySpan<byte> form)
    {
        form = default;
        var close = name.StartsWith((byte)'"') ? name.LastIndexOf((byte)'"') : 0;
        if (close == 0 || name[(close + 1)..] is not ([] or [(byte)'@', ..] or [(byte)'^', (byte)'^', ..])) return false;

        form = name[1..close];
        if (!form.Contains((byte)'\\')) return true;
        scratch.ResetWrittenCount();
        if (Unescape(form, scratch) >= 0) return false;
        form = scratch.WrittenSpan;
        return true;
    }

    /// <summary>Undoes the escapes of N-Triples. Returns the offset of the first bad one, or -1.</summary>
    public static int Unescape(ReadOnlySpan<byte> text, IBufferWriter<byte> output)
    {
        var rest = text;
        for (int slash; (slash = rest.IndexOf((byte)'\\')) >= 0;)
        {
            output.Write(rest[..slash]);
            rest = rest[slash..];
            if (!TryReadEscape(rest, out var rune, out var length)) return text.Length - rest.Length;
            output.Advance(rune.EncodeToUtf8(output.GetSpan(4)));
            rest = rest[length..];
        }
        output.Write(rest);
        return -1;
    }

    private static uint? HexValueOf(ReadOnlySpan<byte> digits) =>
        Utf8Parser.TryParse(digits, out uint value, out var length, 'X') && length == digits.Length ? value : null;

    private static bool TryReadEscape(ReadOnlySpan<byte> text, out Rune rune, out int length)
    {
        rune = default;
        var letter = text.Length > 1 ? (char)text[1] : '\0';
        length = letter switch { 'u' => 6, 'U' => 10, _ => 2 };
        if (text.Length < length) return false;
        if (length > 2)
        {
            if (HexValueOf(text[2..length]) is not { } value) return false;
            if (Rune.TryCreate(value, out rune)) return true;

            // Writers that think in UTF-16 spell one character as two escapes.
            length = 12;
            return letter == 'u' && text.Length >= length && text[6..].StartsWith("\\u"u8)
                && HexValueOf(text[8..length]) is { } low && Rune.TryCreate((char)value, (char)low, out rune);
        }
        var escape = EscapeLetters.IndexOf(letter);
        rune = new Rune(escape >= 0 ? Escaped[escape] : '\'');
        return escape >= 0 || letter == '\'';
    }
}
