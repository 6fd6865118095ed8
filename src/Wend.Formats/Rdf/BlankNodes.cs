namespace Wend.Formats.Rdf;

internal static class BlankNodes
{
    /// <summary>A blank node belongs to its source, so its name includes the source's.</summary>
    public static string Name(string label, string source) => $"_:{label}@{source}";
}
