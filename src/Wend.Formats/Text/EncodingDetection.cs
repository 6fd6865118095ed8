using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using Wend.Graph;

namespace Wend.Formats.Text;

/// <summary>How to decode a file.</summary>
/// <param name="Encoding">The encoding to try.</param>
/// <param name="MarkLength">The length of the byte-order mark to skip.</param>
/// <param name="MayBeLegacy">Whether to turn to Windows-1252 if the text is not UTF-8 and looks like that.</param>
/// <param name="ReplacesBadBytes">Whether to go on past bytes that the encoding forbids, as browsers do.</param>
internal sealed record Decoding(Encoding Encoding, int MarkLength, bool MayBeLegacy, bool ReplacesBadBytes);

/// <summary>
/// Finds the encoding: by byte-order mark, else by the user's option, else by what the file declares, else UTF-8.
/// </summary>
internal static partial class EncodingDetection
{
    private const int LongestWesternRun = 3;

    public static Encoding Windows1252 => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static Decoding Choose(ReadOnlySpan<byte> head, Format format, string? chosen)
    {
        var isForBrowsers = format is Format.Html or Format.Markdown or Format.Css;
        var (encoding, markLength) = FromFirstBytes(head);
        if (encoding is null && chosen is not null) encoding = Named(chosen);
        encoding ??= format switch
        {
            Format.Xml or Format.RdfXml => Declared(XmlDeclaration(), head) is { } name ? DeclaredByXml(name) : null,
            Format.Html => DeclaredByPage(head) is { } name && Find(name) is { } found && !IsWide(found) ? found : null,
            Format.Css => Declared(CssCharset(), head) is { } name && Find(name) is { } found && !IsWide(found) ? found : null,
            _ => null,
        };

        // The standards for XML and RDF say that undeclared text is UTF-8.
        var mayBeLegacy = encoding is null && format != Format.Xml && !format.IsRdf();
        return new Decoding(encoding ?? Encoding.UTF8, markLength, mayBeLegacy, ReplacesBadBytes: isForBrowsers);
    }

    /// <summary>The start of a file as text, well enough decoded to tell its format.</summary>
    public static string Preview(ReadOnlySpan<byte> head)
    {
        var (encoding, markLength) = FromFirstBytes(head);
        return (encoding ?? Encoding.UTF8).GetString(head[markLength..]);
    }

    /// <summary>
    /// Whether bytes that are not UTF-8 read as Windows-1252: accents among plain letters. Long runs of them are
    /// another script, and mostly valid sequences are damaged UTF-8. Neither is guessed at.
    /// </summary>
    public static bool LooksWestern(ReadOnlySpan<byte> text)
    {
        var (valid, invalid, run) = (0, 0, 0);
        for (int length; !text.IsEmpty; text = text[length..])
        {
            if (Rune.DecodeFromUtf8(text, out var rune, out length) != OperationStatus.Done) invalid++;
            else if (!rune.IsAscii) valid++;
            run = rune.IsAscii ? 0 : run + length;
            if (run > LongestWesternRun) return false;
        }
        return valid * 4 < invalid;
    }

    public static Encoding Named(string name) =>
        Find(name)
            ?? throw ProblemException.BadInput(
                $"unknown encoding '{name}'; --encoding takes names such as utf-8 and windows-1252");

    private static (Encoding? Encoding, int MarkLength) FromFirstBytes(ReadOnlySpan<byte> head) => head switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
        [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
        _ => (null, 0),
    };

    private static string? Declared(Regex declaration, ReadOnlySpan<byte> head) =>
        declaration.Match(Encoding.Latin1.GetString(head)) is { Success: true } match ? match.Groups["name"].Value : null;

    // The pattern takes a step for each character, so a page without either word is spared it.
    private static string? DeclaredByPage(ReadOnlySpan<byte> head) =>
        Encoding.Latin1.GetString(head) is var text
        && (text.Contains("charset", StringComparison.OrdinalIgnoreCase)
            || text.Contains("encoding", StringComparison.OrdinalIgnoreCase))
            ? Declared(HtmlMeta(), head)
            : null;

    // A declaration that could be read byte by byte cannot be in one of these.
    private static bool IsWide(Encoding encoding) => encoding is UnicodeEncoding or UTF32Encoding;

    private static Encoding DeclaredByXml(string name) => Find(name) is { } found && !IsWide(found)
        ? found
        : throw ProblemException.BadInput(
            $"it declares the encoding '{name}', which is unknown or not its own; --encoding gives the right one",
            TextPosition.Start);

    public static Encoding? Find(string name)
    {
        try
        {
            if (name.Equals("utf8", StringComparison.OrdinalIgnoreCase)) return Encoding.UTF8;
            var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name.Replace("cp125", "windows-125"))
                ?? Encoding.GetEncoding(name);

            // Files that say Latin-1 use the printable characters that Windows put among its controls.
            return encoding.CodePage == Encoding.Latin1.CodePage ? Windows1252 : encoding;
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    [GeneratedRegex("""\A\s*<\?xml\s[^>]*?encoding\s*=\s*["'](?<name>[^"']*)["']""")]
    private static partial Regex XmlDeclaration();

    [GeneratedRegex("""\A@charset "(?<name>[^"]*)";""")]
    private static partial Regex CssCharset();

    [GeneratedRegex("""\A(?><!--.*?-->|.)*?(<meta\s[^>]*?charset|<\?xml\s[^>]*?encoding)\s*=\s*["']?(?<name>[\w.:-]+)""",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex HtmlMeta();
}
