using System.Globalization;
using System.Text;

namespace Wend.Formats.Markdown;

/// <summary>The anchors that GitHub gives to the headings of one page, in order.</summary>
internal sealed class HeadingSlugs
{
    // Each slug that is taken, with the last number that was put after it.
    private readonly Dictionary<string, int> _taken = [];

    public string Next(string heading)
    {
        var plain = string.Concat(heading.ToLowerInvariant().Replace(' ', '-').EnumerateRunes().Where(IsKept));
        var slug = plain;
        while (!_taken.TryAdd(slug, 0)) slug = $"{plain}-{++_taken[plain]}";
        return slug;
    }

    private static bool IsKept(Rune rune) =>
        rune.Value == '-' || Rune.IsLetterOrDigit(rune) || Rune.GetUnicodeCategory(rune) is UnicodeCategory.ConnectorPunctuation
            or UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark or UnicodeCategory.EnclosingMark
            or UnicodeCategory.LetterNumber;
}
