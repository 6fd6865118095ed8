namespace Wend.Formats.Links;

/// <summary>A URI reference as it is written.</summary>
internal static class UriText
{
    public static ReadOnlySpan<char> WhiteSpace => " \t\n\r\f";

    /// <summary>As browsers do, for a URI that was wrapped over lines.</summary>
    public static ReadOnlySpan<char> Clean(ReadOnlySpan<char> uri) =>
        (uri.ContainsAny('\n', '\r', '\t') ? string.Concat(uri.ToString().Split('\n', '\r', '\t')) : uri).Trim(WhiteSpace);

    /// <summary>These hold their content instead of naming it, and can be very long.</summary>
    public static bool IsInline(ReadOnlySpan<char> uri) =>
        uri.StartsWith("data:", StringComparison.OrdinalIgnoreCase)
            || uri.StartsWith("javascript:", StringComparison.OrdinalIgnoreCase);

    /// <summary>Returns what comes before the fragment, which is decoded, and null if it is empty.</summary>
    public static ReadOnlySpan<char> Split(ReadOnlySpan<char> uri, out string? fragment)
    {
        var mark = uri.IndexOf('#');
        fragment = mark < 0 || mark == uri.Length - 1 ? null : Uri.UnescapeDataString(uri[(mark + 1)..]);
        return mark < 0 ? uri : uri[..mark];
    }
}
