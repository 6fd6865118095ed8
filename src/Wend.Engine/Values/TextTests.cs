using Wend.Graph;
using Wend.Languages;

namespace Wend.Engine.Values;

/// <summary>The tests of one text against another that all languages have.</summary>
internal static class TextTests
{
    /// <summary>Null if there is no such test.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="pattern">Its second argument if that is a constant, as it must be for <c>matches</c>.</param>
    /// <param name="limits">For that regular expression.</param>
    public static Func<string, string, bool>? Named(string name, string? pattern, Limits limits)
    {
        var regex = name == "matches" ? new Pattern(pattern!, mustMatchWhole: false, limits) : null;
        var glob = name == "glob" && pattern is not null ? GitPattern.Parse(pattern) : null;
        return name switch
        {
            "glob" => (text, own) => (glob ?? GitPattern.Parse(own)) is { } parsed
                && parsed.Fits(GitPattern.BytesOf(text).Split('/'), isFolder: false) != parsed.TakesBack,
            "contains" => TextSearch.Contains,
            "starts-with" => (text, part) => text.StartsWith(part, StringComparison.Ordinal),
            "ends-with" => (text, part) => text.EndsWith(part, StringComparison.Ordinal),
            "matches" => (text, _) => regex!.IsMatch(text),
            _ => null,
        };
    }
}
