using System.Globalization;
using System.Text;
using Wend.Formats.Text;

namespace Wend.Cli.Output;

/// <summary>Documents and the links between them, for Graphviz or Mermaid. A name is only ever a quoted label.</summary>
/// <param name="Nodes">Each once.</param>
/// <param name="Links">Between those.</param>
internal sealed record Diagram(string[] Nodes, (string From, string To)[] Links)
{
    public string Text(OutputFormat format) => string.Join('\n', format == OutputFormat.Dot ? DotLines() : MermaidLines());

    private static string DotQuoted(string name) =>
        $"\"{SafeText.Of(name).Replace(@"\", @"\\").Replace("\"", "\\\"").Replace("\n", @"\n").Replace("&", "&amp;")}\"";

    // Mermaid reads HTML, Markdown and directives even inside quotes.
    private static string MermaidQuoted(string name)
    {
        var label = new StringBuilder();
        foreach (var rune in SafeText.Of(name).EnumerateRunes())
        {
            var isPlain = Rune.IsLetterOrDigit(rune) || rune.Value is '/' or '.' or '-' or ' ';
            label.Append(isPlain ? rune.ToString() : string.Create(CultureInfo.InvariantCulture, $"#{rune.Value};"));
        }
        return $"\"{label}\"";
    }

    private string[] DotLines() =>
    [
        "digraph links {",
        "  rankdir=LR;",
        "  node [shape=box];",
        .. Nodes.Select(name => $"  {DotQuoted(name)};"),
        .. Links.Select(link => $"  {DotQuoted(link.From)} -> {DotQuoted(link.To)};"),
        "}",
    ];

    private string[] MermaidLines()
    {
        var ids = Nodes.Index().ToDictionary(node => node.Item, node => $"n{node.Index}");
        return
        [
            "flowchart LR",
            .. Nodes.Select(name => $"  {ids[name]}[{MermaidQuoted(name)}]"),
            .. Links.Select(link => $"  {ids[link.From]} --> {ids[link.To]}"),
        ];
    }
}
