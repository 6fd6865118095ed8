using Wend.Graph.Budgets;

namespace Wend.Languages;

/// <summary>
/// Finds one text in another. At worst that takes the product of their lengths, so a long search goes a window at a time, with
/// a checkpoint between.
/// </summary>
internal static class TextSearch
{
    private const int ComparisonsPerWindow = 1 << 26;

    public static bool Contains(string text, string part) => IndexOf<char>(text, part) >= 0;

    public static int IndexOf<T>(ReadOnlySpan<T> text, ReadOnlySpan<T> part)
        where T : IEquatable<T> => IsQuick(text.Length, part.Length) ? text.IndexOf(part) : IndexByWindows(text, part);

    /// <summary>What lies before, between and after the occurrences of a separator, which is not empty.</summary>
    public static IEnumerable<Range> Pieces(string text, string separator)
    {
        var start = 0;
        while (IndexOf(text.AsSpan(start), separator.AsSpan()) is >= 0 and var length)
        {
            Budget.Checkpoint();
            yield return start..(start + length);
            start += length + separator.Length;
        }
        yield return start..;
    }

    /// <summary>The occurrences of a part, which is not empty, that do not overlap.</summary>
    public static int Count(string text, string part) =>
        IsQuick(text.Length, part.Length) ? text.AsSpan().Count(part) : Pieces(text, part).Count() - 1;

    /// <summary>The part is not empty.</summary>
    public static string Replace(string text, string part, string replacement) => IsQuick(text.Length, part.Length)
        ? text.Replace(part, replacement)
        : string.Join(replacement, Pieces(text, part).Select(piece => text[piece]));

    // A part that fits a vector or two is compared in one go, so the search is linear.
    private static bool IsQuick(int length, int partLength) =>
        partLength <= 32 || (long)length * partLength <= ComparisonsPerWindow;

    private static int IndexByWindows<T>(ReadOnlySpan<T> text, ReadOnlySpan<T> part)
        where T : IEquatable<T>
    {
        var startsPerWindow = Math.Max(1, ComparisonsPerWindow / part.Length);
        for (var first = 0; first <= text.Length - part.Length; first += startsPerWindow)
        {
            Budget.Checkpoint();
            var window = text.Slice(first, Math.Min(text.Length - first, startsPerWindow + part.Length - 1));
            if (window.IndexOf(part) is >= 0 and var found) return first + found;
        }
        return -1;
    }
}
