using System.Text.RegularExpressions;
using Wend.Graph;

namespace Wend.Languages;

/// <summary>
/// A user's regular expression: matched in linear time unless it needs backtracking, and within the time limit.
/// </summary>
internal sealed class Pattern
{
    private readonly Regex _regex;
    private readonly Limits _limits;

    /// <exception cref="RegexParseException">It is malformed.</exception>
    public Pattern(string text, bool mustMatchWhole, Limits limits)
    {
        _limits = limits;
        var timeout = TimeSpan.FromMilliseconds(limits[Limit.RegexTime]);

        // Parsed alone first, so that "a)(b" cannot pair up with the parentheses put round it.
        _regex = new Regex(text, RegexOptions.CultureInvariant, timeout);
        var anchored = mustMatchWhole ? $@"\A(?:{text})\z" : text;
        try
        {
            _regex = new Regex(anchored, RegexOptions.CultureInvariant | RegexOptions.NonBacktracking, timeout);
        }
        catch (NotSupportedException)
        {
            _regex = new Regex(anchored, RegexOptions.CultureInvariant, timeout);
        }
    }

    /// <summary>
    /// Refuses the second argument of a call of <c>matches</c>, which is null if it is no constant, if it is unfit.
    /// </summary>
    public static void CheckWritten(string? pattern, QueryText text, int offset)
    {
        if (pattern is null) throw text.Error("the second argument of matches() is a regular expression in quotes", offset);
        try
        {
            _ = new Pattern(pattern, mustMatchWhole: false, text.Limits);
        }
        catch (RegexParseException error)
        {
            throw text.Error(error.Message, offset);
        }
    }

    public bool IsMatch(ReadOnlySpan<char> text)
    {
        try
        {
            return _regex.IsMatch(text);
        }
        catch (RegexMatchTimeoutException)
        {
            throw _limits.Exceeded(Limit.RegexTime);
        }
    }
}
