using System.Globalization;
using System.Text.RegularExpressions;
using Wend.Graph;

namespace Wend.Formats.Rdf;

/// <summary>Writes N-Triples, or with prefixed predicates Turtle. Those are also N-Quads and TriG with one graph.</summary>
internal sealed class TurtleWriter(string sourceName, bool abbreviates) : GraphWriter
{
    private readonly Dictionary<string, string> _prefixes = [];

    public override void Write(string source, Label label, string target)
    {
        var predicate = (abbreviates ? Abbreviated(label) : null) ?? IriTerm(label.Iri);
        Text.AppendJoin(' ', Term(source), predicate, Term(target), ".\n");
    }

    private static string IriTerm(string iri) => !iri.AsSpan().ContainsAny(Iri.Forbidden)
        ? $"<{iri}>"
        : $"<{string.Concat(iri.Select(InIri))}>";

    private static string InIri(char character) => Iri.Forbidden.Contains(character)
        ? string.Create(CultureInfo.InvariantCulture, $"\\u{(int)character:X4}")
        : $"{character}";

    private string Term(string name) =>
        BlankNodes.LabelOf(name, sourceName) is { } label ? $"_:{label}"
            : name.StartsWith(TripleTerms.Opener, StringComparison.Ordinal) ? WithBlankLabels(name)
            : LiteralParts.Of(name) is null ? IriTerm(name)
            : name;

    // Literals and IRIs are matched too, so that what only looks like a blank node inside them is passed over.
    private string WithBlankLabels(string tripleTerm) => Regex.Replace(
        tripleTerm,
        $"""
        "(?>[^"\\]+|\\.)*"|<[^<> ]*>|(?<blank>_:[^@ ]+@{Regex.Escape(sourceName)})
        """,
        found => found.Groups["blank"].Success ? Term(found.Value) : found.Value);

    // Queries may use a predicate's prefixed name, so it is kept, with its prefix declared just before.
    private string? Abbreviated(Label label)
    {
        if (Predicate.PrefixOf(label) is not var (prefix, space)) return null;
        if (_prefixes.GetValueOrDefault(prefix) != space)
        {
            _prefixes[prefix] = space;
            Text.Append(CultureInfo.InvariantCulture, $"@prefix {prefix}: {IriTerm(space)} .\n");
        }
        return label.Written;
    }
}
