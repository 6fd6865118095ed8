namespace Wend.Graph;

/// <summary>The spelling of source names, which file paths and link targets are both brought to.</summary>
internal static class SourceName
{
    /// <summary>The length of a URI's scheme with its colon, or 0 if the text has none.</summary>
    public static int SchemeLength(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty || !char.IsAsciiLetter(text[0])) return 0;
        for (var at = 1; at < text.Length; at++)
        {
            if (text[at] == ':') return at + 1;
            if (!char.IsAsciiLetterOrDigit(text[at]) && text[at] is not ('+' or '-' or '.')) break;
        }
        return 0;
    }

    /// <summary>The length of <c>scheme://host</c>, or 0 if the name is not an absolute URL.</summary>
    public static int OriginLength(ReadOnlySpan<char> name)
    {
        var scheme = SchemeLength(name);
        if (scheme == 0 || !name[scheme..].StartsWith("//")) return 0;
        var host = name[(scheme + 2)..].IndexOfAny('/', '?');
        return host < 0 ? name.Length : scheme + 2 + host;
    }

    /// <summary>
    /// Removes empty, <c>.</c> and <c>..</c> segments. A relative path keeps the <c>..</c> that lead out of it,
    /// and a path that names a folder ends in <c>/</c> unless it is empty.
    /// </summary>
    public static string Normalise(string path)
    {
        var kept = path.Length < 512 ? stackalloc char[path.Length + 1] : new char[path.Length + 1];
        var (start, isFolder) = (path.StartsWith('/') ? 1 : 0, false);
        var length = start;
        kept[0] = '/';
        foreach (var range in path.AsSpan().Split('/'))
        {
            var segment = path.AsSpan(range);
            isFolder = segment is "" or "." or "..";
            var last = segment is ".." && length > start ? kept[..(length - 1)].LastIndexOf('/') + 1 : length;
            if (last < length && kept[last..length] is not "../")
            {
                length = last;
            }
            else if (!isFolder || (segment is ".." && start == 0))
            {
                segment.CopyTo(kept[length..]);
                length += segment.Length;
                kept[length++] = '/';
            }
        }

        return kept[..(isFolder ? length : length - 1)].ToString();
    }
}
