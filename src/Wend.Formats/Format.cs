using Wend.Graph;

namespace Wend.Formats;

/// <summary>The names are stored, so they never change.</summary>
internal enum Format
{
    /// <summary>No known format: a document node with nothing below it.</summary>
    Bare,
    Xml,
    Html,
    Json,
    Jsonl,
    Yaml,
    Csv,
    Tsv,
    Ssd,
    Nt,
    Ttl,
    Edges,

    /// <summary>A program that derives edges.</summary>
    Rules,
    Markdown,

    /// <summary>A style sheet, of which only the links are kept.</summary>
    Css,
    Toml,
    Nq,
    Trig,

    /// <summary>The triples of RDF/XML. Only a choice gives this format, since such a file is also an XML document.</summary>
    RdfXml,

    /// <summary>The triples of JSON-LD, likewise.</summary>
    JsonLd,
}

/// <summary>The names by which users choose formats.</summary>
internal static class FormatNames
{
    public static IEnumerable<string> All => Enum.GetValues<Format>().Select(NameOf);

    /// <summary>Whether its sources are edges between graph nodes, and not documents.</summary>
    public static bool IsGraph(this Format format) => format == Format.Edges || format.IsRdf();

    public static bool IsRdf(this Format format) =>
        format is Format.Nt or Format.Nq or Format.Ttl or Format.Trig or Format.RdfXml or Format.JsonLd;

    /// <summary>
    /// Whether the first release left its files bare. In a folder they still are if they do not parse, so that no folder that
    /// loaded then is refused now.
    /// </summary>
    public static bool WasOnceBare(this Format format) =>
        format is Format.Markdown or Format.Css or Format.Toml or Format.Nq or Format.Trig;

    public static string NameOf(Format format) => format.ToString().ToLowerInvariant();

    public static Format Parse(string name) => All.Contains(name, StringComparer.OrdinalIgnoreCase)
        ? Enum.Parse<Format>(name, ignoreCase: true)
        : throw ProblemException.BadInput($"unknown format '{name}'; the formats are {string.Join(", ", All)}");
}
