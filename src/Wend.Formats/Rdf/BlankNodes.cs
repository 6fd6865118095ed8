namespace Wend.Formats.Rdf;

internal static class BlankNodes
{
    /// <summary>A blank node belongs to its source, so its name includes the source's.</summary>
    public static string Name(string label, string source) => $"_:{label}@{source}";

    /// <summary>A label for a blank node that the file gave none. No written label starts with a hyphen.</summary>
    public static string Anonymous(int number) => $"-{number}";

    /// <summary>Any text as a label that is no anonymous node's. Different texts give different labels.</summary>
    public static string Escaped(string text) => text is "" or ['-' or '~', ..] ? "~" + text : text;

    /// <summary>The label to write for one of a source's blank nodes, or null for any other node.</summary>
    public static string? LabelOf(string name, string source)
    {
        if (!name.StartsWith("_:", StringComparison.Ordinal) || !name.EndsWith("@" + source, StringComparison.Ordinal))
        {
            return null;
        }
        var label = name[2..^(source.Length + 1)];
        return label.StartsWith('-') ? "anonymous" + label : label;
    }
}
