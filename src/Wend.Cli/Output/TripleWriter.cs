using System.Text;
using Wend.Client;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Cli.Output;

/// <summary>Edges as N-Triples. A name or label that is no IRI becomes one under <c>urn:wend:</c>.</summary>
internal sealed class TripleWriter(Terminal terminal) : IRowWriter
{
    // Two sources can use one label for different blank nodes.
    private readonly Dictionary<string, int> _blankNodes = [];

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        var lines = new StringBuilder();
        foreach (var row in rows.Select(json => new Row(json).Json))
        {
            string TextOf(string member) => row.GetProperty(member).GetString()!;
            var to = TextOf("to");
            var isLiteral = RdfLiteral.TryGetLexicalForm(Encoding.UTF8.GetBytes(to), new(), out _) && !to.Any(char.IsControl);
            lines.AppendJoin(' ', NodeOf(TextOf("from")), IriOf(TextOf("label")), isLiteral ? to : NodeOf(to), ".\n");
        }
        if (rows.Count > 0) terminal.Output.Write(Encoding.UTF8.GetBytes(lines.ToString()));
    }

    public void Finish() { }

    private static string IriOf(string name)
    {
        static bool IsBarred(char character) =>
            character == ' ' || char.IsControl(character) || "<>\"{}|^`\\".Contains(character);
        return SourceName.SchemeLength(name) > 0 && !name.Any(IsBarred)
            ? $"<{name}>"
            : $"<urn:wend:{Uri.EscapeDataString(name)}>";
    }

    private string NodeOf(string name)
    {
        if (!name.StartsWith("_:", StringComparison.Ordinal)) return IriOf(name);
        _blankNodes.TryAdd(name, _blankNodes.Count);
        return $"_:b{_blankNodes[name]}";
    }
}
