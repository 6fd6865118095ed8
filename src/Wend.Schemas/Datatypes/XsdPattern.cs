using System.Globalization;
using System.Text;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Languages;

namespace Wend.Schemas.Datatypes;

/// <summary>
/// A pattern facet. It is over code points, and .NET's matcher is over UTF-16 units. So the code points that no set of the
/// pattern tells apart share one <i>letter</i>, and both the pattern and each text are spelled in those letters.
/// </summary>
internal sealed class XsdPattern
{
    /// <summary>From here on, no character means anything in .NET's syntax.</summary>
    private const char FirstLetter = '\u0100';

    private static readonly int CategoryCount = CharacterSet.CategoryNames.Length;

    private readonly List<(string Operator, CharacterSet? Set)> _pieces;
    private readonly Limits _limits;

    // Made on first use, since a large schema has many patterns that a document never meets.
    private Matcher? _matcher;

    /// <exception cref="FormatException">It is malformed.</exception>
    public XsdPattern(string text, Limits limits)
    {
        (Text, _limits) = (text, limits);
        limits.Check(Limit.QueryLength, text.Length);
        _pieces = new XsdPatternParser(text, limits).Parse();
    }

    public string Text { get; }

    /// <summary>Whether it seems written for a language in which <c>^</c> and <c>$</c> mark the ends.</summary>
    public bool LooksAnchored => Text.AsSpan().TrimStart('(') is ['^', ..] || Text.AsSpan().TrimEnd(')') is [.., not '\\', '$'];

    public bool IsMatch(string text)
    {
        var (borders, letters, spelled) = _matcher ??= NewMatcher();
        var spelling = text.Length <= 256 ? stackalloc char[text.Length] : new char[text.Length];
        var length = 0;
        foreach (var character in text.EnumerateRunes())
        {
            var found = Array.BinarySearch(borders, character.Value);
            var stretch = found >= 0 ? found : ~found - 1;
            spelling[length++] = letters[(stretch * CategoryCount) + (int)Rune.GetUnicodeCategory(character)];
        }
        return spelled.IsMatch(spelling[..length]);
    }

    private Matcher NewMatcher()
    {
        CharacterSet[] sets = [.. _pieces.Select(piece => piece.Set).OfType<CharacterSet>().Distinct()];
        int[] borders = [.. sets.SelectMany(set => set.Borders).Append(0).Distinct().Order()];
        var lettersOfSet = sets.ToDictionary(set => set, _ => new StringBuilder());
        Dictionary<string, char> letterOfSets = [];
        var letters = new char[borders.Length * CategoryCount];
        for (var cell = 0; cell < letters.Length; cell++)
        {
            Budget.Checkpoint();
            var (code, category) = (borders[cell / CategoryCount], (UnicodeCategory)(cell % CategoryCount));
            int[] holders = [.. Enumerable.Range(0, sets.Length).Where(set => sets[set].Has(code, category))];
            var key = string.Join(',', holders);
            if (letterOfSets.TryGetValue(key, out letters[cell])) continue;
            if (FirstLetter + letterOfSets.Count > char.MaxValue) throw _limits.Exceeded(Limit.AutomatonSize);
            letters[cell] = letterOfSets[key] = (char)(FirstLetter + letterOfSets.Count);
            foreach (var holder in holders) lettersOfSet[sets[holder]].Append(letters[cell]);
        }

        // A class may not be empty, and no text is spelled with an x.
        var spelled = string.Concat(_pieces.Select(piece => piece.Set is { } set ? $"[x{lettersOfSet[set]}]" : piece.Operator));
        var anyLength = _limits.With(Limit.QueryLength, Limit.QueryLength.Ceiling);
        return new Matcher(borders, letters, new Pattern(spelled, mustMatchWhole: true, anyLength));
    }

    /// <param name="Borders">In order, where each stretch of code points starts.</param>
    /// <param name="Letters">One for each stretch and category.</param>
    /// <param name="Spelled">The pattern, in letters.</param>
    private sealed record Matcher(int[] Borders, char[] Letters, Pattern Spelled);
}
