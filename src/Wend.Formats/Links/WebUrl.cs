using System.Buffers;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>A URL as a browser takes it, split at its fragment.</summary>
/// <param name="Reference">As written.</param>
/// <param name="Fragment">Decoded, and null if it is empty.</param>
/// <param name="Leniency">What cannot be judged of it.</param>
internal readonly record struct WebUrl(string Reference, string? Fragment, Leniency Leniency)
{
    private static readonly SearchValues<string> TemplateMarks =
        SearchValues.Create(["{{", "{%", "${", "<%", "<?"], StringComparison.Ordinal);

    /// <summary>Null if it holds its content instead of naming it.</summary>
    public static WebUrl? Parse(ReadOnlySpan<char> written)
    {
        var url = UriText.Clean(written);
        if (UriText.IsInline(url)) return null;
        var mark = url.IndexOf('#');
        if (mark >= 0 && url[mark..].IndexOf(":~:") is >= 0 and var directive) url = url[..(mark + directive)];

        var reference = UriText.Split(url, out var fragment).ToString();
        var leniency = IsTemplate(url) ? Leniency.NotJudged : Leniency.None;
        return new WebUrl(reference, fragment, IsForScript(fragment, reference) ? leniency | Leniency.AnyFragment : leniency);
    }

    /// <summary>A quick test that is true if <see cref="Parse"/> would find nothing that any other URI lacks.</summary>
    public static bool IsOrdinary(ReadOnlySpan<byte> url)
    {
        var first = url.IndexOfAny("#{<"u8);
        if (first < 0) return true;
        var rest = url[first..];
        return !rest.ContainsAny("{<~="u8) && rest is not [_, (byte)'/' or (byte)'!', ..] && !rest.StartsWith("#svgView("u8);
    }

    public static bool IsTemplate(ReadOnlySpan<char> url) => url.ContainsAny(TemplateMarks);

    /// <summary>Adds it as a link.</summary>
    public void AddTo(LinkSet links, int holder, string target) =>
        links.Add(holder, target, Fragment, Leniency == Leniency.None ? null : new LinkRule { Leniency = Leniency });

    // Routes and views name no element. In data, though, what starts with a slash is a JSON Pointer.
    private static bool IsForScript(string? fragment, string reference) => fragment switch
    {
        null => false,
        ['/', ..] => FormatDetection.FromName(reference) is not (Format.Json or Format.Yaml),
        _ => fragment[0] == '!' || fragment.StartsWith("svgView(", StringComparison.Ordinal)
            || fragment.StartsWith("xywh=", StringComparison.Ordinal),
    };
}
