using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Xml;

/// <summary>What the parser learns of a document that its tree does not show.</summary>
internal sealed class XmlFacts
{
    /// <summary>Whether the document is itself an external entity of a book.</summary>
    public bool IsPart { get; init; }

    /// <summary>The DOCTYPE's public identifier, or empty.</summary>
    public string PublicId { get; set; } = "";

    /// <summary>
    /// The elements that were copied from external entities which are sources too, each with that source. They are in order, and
    /// none is inside another.
    /// </summary>
    public List<(int Element, string Part)> Parts { get; } = [];

    public static bool IsIncludeNamespace(string space) =>
        space is "http://www.w3.org/2001/XInclude" or "http://www.w3.org/2003/XInclude";

    public static bool IsInclude(Label label) => label.Local == "include" && IsIncludeNamespace(label.Namespace);

    /// <summary>Whether a node lies in one of the <see cref="Parts"/>.</summary>
    public bool IsCopied(Document document, int node)
    {
        var (low, high) = (0, Parts.Count);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (Parts[middle].Element <= node) low = middle + 1;
            else high = middle;
        }
        return low > 0 && node < document.Ends[Parts[low - 1].Element];
    }

    /// <summary>XML has four such characters. Others, such as a no-break space, are text.</summary>
    public static bool IsWhiteSpace(ReadOnlySpan<byte> text) => !text.ContainsAnyExcept(" \t\r\n"u8);
}
