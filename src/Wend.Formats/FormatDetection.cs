using System.Text.RegularExpressions;
using Wend.Formats.Links;

namespace Wend.Formats;

/// <summary>Tells a file's format from its extension, or else from how it begins.</summary>
internal static partial class FormatDetection
{
    private static readonly Dictionary<string, Format> ByExtension = new (Format Format, string Extensions)[]
    {
        (Format.Xml, "xml xsd xsl xslt xhtml svg dita ditamap dbk rss atom wsdl pom rdf rng opf ncx xlf xliff kml gpx"),
        (Format.Html, "html htm"),
        (Format.Markdown, "md markdown mdx"),
        (Format.Css, "css"),
        (Format.Json, "json jsonc jsonld geojson webmanifest"),
        (Format.Jsonl, "jsonl ndjson"),
        (Format.Yaml, "yaml yml"),
        (Format.Toml, "toml"),
        (Format.Csv, "csv"),
        (Format.Tsv, "tsv"),
        (Format.Ssd, "ssd"),
        (Format.Nt, "nt"),
        (Format.Nq, "nq"),
        (Format.Ttl, "ttl"),
        (Format.Trig, "trig"),
        (Format.Edges, "edges"),
        (Format.Rules, "rules"),

        // Never opened. The text formats among them could pass for data by their first characters.
        (Format.Bare, "rst scss js mjs cjs jsx ts tsx vue php map dtd ent mod ini"),
        (Format.Bare, "png jpg jpeg gif webp avif ico bmp pdf woff woff2 ttf otf eot mp3 mp4 webm wasm zip tar jar exe dll"),
    }
    .SelectMany(row => row.Extensions.Split(' '), (row, extension) => (row.Format, Extension: "." + extension))
    .ToDictionary(entry => entry.Extension, entry => entry.Format, StringComparer.OrdinalIgnoreCase);

    public static Format? FromName(string name) => ByExtension.TryGetValue(ExtensionOf(name), out var format) ? format : null;

    /// <summary>For a load that wants triples.</summary>
    public static Format? RdfFromName(string name) => ExtensionOf(name).ToLowerInvariant() switch
    {
        ".rdf" => Format.RdfXml,
        ".jsonld" => Format.JsonLd,
        _ => null,
    };

    /// <summary>For a name without an extension. It is a guess, like one from the content.</summary>
    public static Format? FromCustomaryName(string name) =>
        FilePaths.FileNameOf(name) == KustomizeLinks.BareFileName ? Format.Yaml : null;

    /// <param name="head">The first few thousand characters.</param>
    public static Format FromContent(string head) => head switch
    {
        _ when head.Contains('\0') => Format.Bare,
        _ when HtmlStart().IsMatch(head) => Format.Html,
        _ when TurtleStart().IsMatch(head) =>
            QuadLine().IsMatch(head) ? Format.Nq : GraphOpening().IsMatch(head) ? Format.Trig : Format.Ttl,
        _ when XmlStart().IsMatch(head) => Format.Xml,
        _ when JsonLinesStart().IsMatch(head) => Format.Jsonl,
        _ when JsonStart().IsMatch(head) => Format.Json,
        _ when YamlStart().IsMatch(head) => Format.Yaml,
        _ => Format.Bare,
    };

    /// <summary>Whether it may be a log or a chat that has only its first bracket in common with JSON or XML.</summary>
    public static bool MayBeTextInBrackets(string head) => BracketedText().IsMatch(head);

    private static string ExtensionOf(string name) =>
        Path.GetExtension(name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name);

    [GeneratedRegex(
        @"\A\s*(?><!--.*?-->\s*)*<(!doctype\s+html|html|head|body)\b",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex HtmlStart();

    [GeneratedRegex(@"\A(?>\s+|#.*)*(@prefix\s|@base\s|(?i:prefix)\s+\w*:\s*<|(<\w+:[^\s>]*>|_:\S+)\s+<\w+:/[^\s>]*>)")]
    private static partial Regex TurtleStart();

    [GeneratedRegex("""^(<[^\s>]*>|_:\S+) <[^\s>]*> (<[^\s>]*>|_:\S+|"(?>[^"\\\n]+|\\.)*"\S*) (<[^\s>]*>|_:\S+) ?\.""",
        RegexOptions.Multiline)]
    private static partial Regex QuadLine();

    [GeneratedRegex("""^[ \t]*((?i:graph)[ \t]+)?([^\s"'#{]+[ \t]*)?\{(?!\|)""", RegexOptions.Multiline)]
    private static partial Regex GraphOpening();

    [GeneratedRegex(@"\A\s*<(\?xml|!--|!DOCTYPE|[\p{L}_])")]
    private static partial Regex XmlStart();

    [GeneratedRegex(@"\A\s*\{.*\}[ \t\r]*\n\s*\{")]
    private static partial Regex JsonLinesStart();

    [GeneratedRegex("""\A\s*(\{\s*["}/]|\[\s*([\[\]{"\d-]|true|false|null))""")]
    private static partial Regex JsonStart();

    [GeneratedRegex("""\A(?>\s*)(\[(?![\[\s]*\{\s*")|(?!(?s:.*)(</|/>))<[\p{L}_][^<>=\n]*>[^<]*\w)""")]
    private static partial Regex BracketedText();

    [GeneratedRegex(@"\A(?>\s+|#.*)*(%YAML|---\s|(openapi|swagger|apiVersion):\s)")]
    private static partial Regex YamlStart();
}
