using System.Text.RegularExpressions;

namespace Wend.Formats.Links;

/// <summary>Finds the URLs in the attributes of HTML that hold more than a URL.</summary>
internal static partial class WebAttributes
{
    /// <summary>A URL runs to white space, so it may hold commas. Its descriptors run to a comma outside brackets.</summary>
    public static IEnumerable<string> InSourceSet(string value)
    {
        // A template's own spaces and commas would cut it into pieces that look like names.
        if (WebUrl.IsTemplate(value)) return [value];
        return Candidate().Matches(value).Select(candidate => candidate.Groups["url"].Value.TrimEnd(','));
    }

    /// <summary>Null if the page only reloads itself, or if browsers would ignore the value.</summary>
    public static string? InRefresh(string value)
    {
        if (Delay().Match(value) is not { Success: true } delay) return null;
        var url = value[delay.Length..];
        if (url is [var quote and ('"' or '\''), .. var quoted]) url = quoted.Split(quote)[0];
        return url == "" ? null : url;
    }

    [GeneratedRegex(@"(?<url>(?>[^ \t\n\r\f,][^ \t\n\r\f]*))((?<=,)|(?>[^,(]+|\([^)]*\)?)*)", RegexOptions.ExplicitCapture)]
    private static partial Regex Candidate();

    [GeneratedRegex(@"\A\s*[0-9.]+(?=[\s;,])\s*[;,]?\s*(url\s*=\s*)?", RegexOptions.IgnoreCase)]
    private static partial Regex Delay();
}
