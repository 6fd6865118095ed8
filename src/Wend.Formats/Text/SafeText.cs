using System.Globalization;
using System.Text;

namespace Wend.Formats.Text;

/// <summary>Spells out the characters that a terminal would obey and not show, and those that XML cannot hold.</summary>
internal static class SafeText
{
    /// <summary>Line breaks and tabs are kept.</summary>
    public static string Of(string text)
    {
        if (!text.Any(IsUnsafe)) return text;
        var safe = new StringBuilder();
        foreach (var character in text.Replace("\r\n", "\n"))
        {
            if (IsUnsafe(character)) safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}");
            else safe.Append(character);
        }
        return safe.ToString();
    }

    public static string OneLine(string text) =>
        Of(string.Join(' ', text.Split([' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)));

    // The ranges are the overrides and isolates that reorder the rest of a line.
    private static bool IsUnsafe(char character) =>
        (char.IsControl(character) && character is not ('\n' or '\t'))
        || character is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or >= '\uFFFE';
}
