using System.Globalization;
using System.Text;
using Wend.Formats.Rdf;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats;

/// <summary>Writes a graph source anew in its own format, an edge to a line, so that reading it gives the same edges.</summary>
internal sealed class GraphWriter(Format format, string sourceName)
{
    private readonly StringBuilder _text = new(format == Format.Edges ? "source,label,target\n" : "");
    private readonly Dictionary<string, string> _prefixes = [];

    public void Write(string source, Label label, string target)
    {
        if (format == Format.Edges)
        {
            _text.AppendJoin(',', Cell(source), Cell(label.Iri), Cell(target)).Append('\n');
            return;
        }
        var predicate = (format == Format.Ttl ? Abbreviated(label) : null) ?? IriTerm(label.Iri);
        _text.AppendJoin(' ', Term(source), predicate, Term(target), ".\n");
    }

    /// <summary>What has been written since the last call.</summary>
    public string TakeText()
    {
        var text = _text.ToString();
        _text.Clear();
        return text;
    }

    private static string Cell(string text) =>
        text.AsSpan().ContainsAny("\",;|\t\r\n") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;

    private static string IriTerm(string iri) => !iri.AsSpan().ContainsAny(Iri.Forbidden)
        ? $"<{iri}>"
        : $"<{string.Concat(iri.Select(InIri))}>";

    private static string InIri(char character) => Iri.Forbidden.Contains(character)
        ? string.Create(CultureInfo.InvariantCulture, $"\\u{(int)character:X4}")
        : $"{character}";

    private string Term(string name) =>
        BlankNodes.LabelOf(name, sourceName) is { } label
            ? $"_:{label}"
            : RdfLiteral.TryGetLexicalForm(Encoding.UTF8.GetBytes(name), new(), out _) ? name : IriTerm(name);

    // Queries may use a predicate's prefixed name, so it is kept, with its prefix declared just before.
    private string? Abbreviated(Label label)
    {
        var (iri, colon) = (label.Iri, label.Written.IndexOf(':'));
        var local = label.Written[(colon + 1)..].Replace("\\", "");
        if (label.Written == iri || !iri.EndsWith(local, StringComparison.Ordinal)) return null;

        var (prefix, space) = (label.Written[..colon], iri[..^local.Length]);
        if (_prefixes.GetValueOrDefault(prefix) != space)
        {
            _text.Append(CultureInfo.InvariantCulture, $"@prefix {prefix}: {IriTerm(_prefixes[prefix] = space)} .\n");
        }
        return label.Written;
    }
}
