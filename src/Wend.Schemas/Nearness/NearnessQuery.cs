using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Words;

namespace Wend.Schemas.Nearness;

/// <summary>A search by nearness, as it was asked.</summary>
internal sealed record NearnessQuery(Phrase[] Phrases, int Within, bool IsByLinks, long MostRows, Limits Limits)
{
    public const int UsualWithin = 4;

    /// <summary>With these two, a score fits in 32 bits.</summary>
    public const int MostWithin = 1_000_000;

    private const int MostPhrases = 64;

    /// <exception cref="ProblemException">It has no word, or is over a limit.</exception>
    public static NearnessQuery Parse(QuerySpec spec)
    {
        spec.Limits.Check(Limit.QueryLength, spec.Text.Length);
        var typed = spec.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        Phrase[] phrases =
            [.. typed.Select(text => new Phrase(text)).Where(phrase => phrase.Folded != "").DistinctBy(phrase => phrase.Folded)];
        return (phrases.Length, spec.Within) switch
        {
            (0, _) => throw ProblemException.BadInput("give a word to search for, of letters or digits"),
            ( > MostPhrases, _) => throw ProblemException.BadInput($"a search takes at most {MostPhrases} words"),
            (_, < 0 or > MostWithin) => throw ProblemException.BadInput($"within takes a number from 0 to {MostWithin}"),
            _ => new(phrases, spec.Within ?? UsualWithin, spec.IsByLinks, spec.Limit, spec.Limits),
        };
    }
}
