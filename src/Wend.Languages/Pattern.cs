using System.Text.RegularExpressions;
using Wend.Graph;
using Wend.Graph.Budgets;

namespace Wend.Languages;

/// <summary>
/// A user's regular expression: matched within the time limit, and in linear time unless it is large or needs backtracking.
/// </summary>
internal sealed class Pattern
{
    // The linear matcher cannot be stopped while it is built, which takes more than the square of the characters that it must
    // tell apart. It then looks at the clock only every thousand characters, each of which can take the square of its size.
    private const int MostCharactersForLinear = 100;
    private const int LargestLinear = 1000;

    private readonly Regex _regex;
    private readonly Limits _limits;

    /// <exception cref="RegexParseException">It is malformed.</exception>
    public Pattern(string text, bool mustMatchWhole, Limits limits)
    {
        _limits = limits;
        var timeout = TimeSpan.FromMilliseconds(limits[Limit.RegexTime]);

        // Parsed alone first, so that "a)(b" cannot pair up with the parentheses put round it.
        var suitsLinear = Checked(text, limits).Most <= LargestLinear && text.Distinct().Count() <= MostCharactersForLinear;
        var anchored = mustMatchWhole ? $@"\A(?:{text})\z" : text;
        _regex = (suitsLinear ? TryBuildLinear(anchored, timeout) : null)
            ?? new Regex(anchored, RegexOptions.CultureInvariant, timeout);
    }

    /// <summary>
    /// Refuses the second argument of a call of <c>matches</c>, which is null if it is no constant, if it is unfit.
    /// </summary>
    public static void CheckWritten(string? pattern, QueryText text, int offset)
    {
        if (pattern is null) throw text.Error("the second argument of matches() is a regular expression in quotes", offset);
        try
        {
            Checked(pattern, text.Limits);
        }
        catch (RegexParseException error)
        {
            throw text.Error(error.Message, offset);
        }
    }

    public bool IsMatch(ReadOnlySpan<char> text)
    {
        Budget.Checkpoint();
        try
        {
            return _regex.IsMatch(text);
        }
        catch (RegexMatchTimeoutException)
        {
            throw _limits.Exceeded(Limit.RegexTime);
        }
    }

    private static PatternSize Checked(string text, Limits limits)
    {
        Budget.Checkpoint();

        // A parameter can be far longer than the query that names it.
        limits.Check(Limit.QueryLength, text.Length);

        // Backtracking keeps a record of each group and repetition, also of those that match nothing.
        var size = PatternSize.Of(text);
        limits.Check(Limit.QueryDepth, size.Depth);
        _ = new Regex(text, RegexOptions.CultureInvariant);
        if (size.Least > limits[Limit.AutomatonSize]) throw limits.Exceeded(Limit.AutomatonSize);
        return size;
    }

    private static Regex? TryBuildLinear(string text, TimeSpan timeout)
    {
        try
        {
            return new Regex(text, RegexOptions.CultureInvariant | RegexOptions.NonBacktracking, timeout);
        }
        catch (NotSupportedException)
        {
            return null;
        }
    }
}
