using System.Buffers;
using Wend.Graph;

namespace Wend.Formats.Rdf;

/// <summary>
/// Resolution as RFC 3986 has it, and nothing more: RDF compares IRIs by spelling, which <see cref="Uri"/> would change.
/// </summary>
internal static class Iri
{
    public static SearchValues<char> Forbidden { get; } =
        SearchValues.Create([.. Enumerable.Range(0, 0x21).Select(code => (char)code), .. "<>\"{}|^`\\"]);

    /// <summary>
    /// The base of a source's relative IRIs. It comes from the name, so it does not depend on the machine that loads it.
    /// </summary>
    public static string BaseOf(string sourceName) => SourceName.OriginLength(sourceName) > 0
        ? sourceName
        : "file:///" + string.Join('/', sourceName.TrimStart('/').Split('/').Select(Uri.EscapeDataString));

    public static string Resolve(string baseIri, string reference)
    {
        if (SourceName.SchemeLength(reference) > 0) return reference;
        if (reference.StartsWith("//", StringComparison.Ordinal)) return baseIri[..SourceName.SchemeLength(baseIri)] + reference;

        baseIri = baseIri[..LengthBefore(baseIri, "#")];
        if (reference is "" or ['#', ..]) return baseIri + reference;
        baseIri = baseIri[..LengthBefore(baseIri, "?")];
        if (reference[0] == '?') return baseIri + reference;

        var hasHost = SourceName.OriginLength(baseIri) > 0;
        var pathStart = hasHost ? SourceName.OriginLength(baseIri) : SourceName.SchemeLength(baseIri);
        var folder = hasHost && pathStart == baseIri.Length
            ? "/"
            : baseIri[pathStart..Math.Max(pathStart, baseIri.LastIndexOf('/') + 1)];
        var pathLength = LengthBefore(reference, "?#");
        return baseIri[..pathStart] + WithoutDotSegments((reference[0] == '/' ? "" : folder) + reference[..pathLength])
            + reference[pathLength..];
    }

    private static int LengthBefore(string text, string marks) =>
        text.AsSpan().IndexOfAny(marks) is >= 0 and var at ? at : text.Length;

    private static string WithoutDotSegments(string path)
    {
        var segments = path.Split('/');
        List<string> kept = [];
        foreach (var segment in segments)
        {
            if (segment is not ("." or "..")) kept.Add(segment);
            else if (segment == ".." && kept is not ([] or [""])) kept.RemoveAt(kept.Count - 1);
        }
        return string.Join('/', kept) + (segments[^1] is "." or ".." ? "/" : "");
    }
}
