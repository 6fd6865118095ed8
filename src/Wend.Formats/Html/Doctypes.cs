using System.Text;

namespace Wend.Formats.Html;

internal static class Doctypes
{
    private static readonly string[] Standard =
    [
        "html",
        "html system \"about:legacy-compat\"",
        "html public \"-//w3c//dtd html 4.01//en\"",
    ];

    private static readonly string[] StandardWithSystemId =
    [
        "html public \"-//w3c//dtd html 4.01//en\" \"http://www.w3.org/",
        "html public \"-//w3c//dtd html 4.01 transitional//en\" \"http://www.w3.org/",
        "html public \"-//w3c//dtd xhtml 1.0 strict//en\" \"http://www.w3.org/",
        "html public \"-//w3c//dtd xhtml 1.0 transitional//en\" \"http://www.w3.org/",
        "html public \"-//w3c//dtd xhtml 1.1//en\" \"http://www.w3.org/",
    ];

    /// <summary>Whether it is one of the usual DOCTYPEs that keep a page out of quirks mode. Others may too.</summary>
    /// <param name="declaration">What stands between <c>&lt;!DOCTYPE</c> and <c>&gt;</c>.</param>
    public static bool IsKnownAsStandard(ReadOnlySpan<byte> declaration)
    {
        var words = Encoding.UTF8.GetString(declaration).Split([' ', '\t', '\n', '\f'], StringSplitOptions.RemoveEmptyEntries);
        var text = string.Join(' ', words).ToLowerInvariant();
        var hasTwoIds = text.EndsWith('"') && text.AsSpan().Count('"') == 4;
        return Ascii.IsValid(declaration) && (Standard.Contains(text)
            || (hasTwoIds && Array.Exists(StandardWithSystemId, start => text.StartsWith(start, StringComparison.Ordinal))));
    }
}
