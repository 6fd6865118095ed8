using System.Xml;
using Wend.Graph;

namespace Wend.Formats.Rdf;

internal sealed class RdfXmlWriter : GraphWriter
{
    private readonly string _sourceName;

    public RdfXmlWriter(string sourceName)
    {
        _sourceName = sourceName;
        Text.Append($"<rdf:RDF xmlns:rdf=\"{Vocabulary.Rdf}\">\n");
    }

    protected override string Ending => "</rdf:RDF>\n";

    public override void Write(string source, Label label, string target)
    {
        var (prefix, space) = PrefixOf(label);
        var name = $"{prefix}:{label.Iri[space.Length..]}";
        var declaration = prefix == "rdf" ? "" : Attribute($"xmlns:{prefix}", space);
        var rest = LiteralParts.Of(target) is var (form, language, datatype)
            ? $"{Attribute("xml:lang", language)}{Attribute("rdf:datatype", datatype)}>{Escaped(form)}</{name}>"
            : $"{Reference("rdf:resource", target)}/>";
        Text.Append("<rdf:Description").Append(Reference("rdf:about", source)).Append('>');
        Text.Append('<').Append(name).Append(declaration).Append(rest).Append("</rdf:Description>\n");
    }

    // The file's own prefix is kept, since queries may use it. Otherwise the local name is the longest that XML allows.
    private static (string Prefix, string Space) PrefixOf(Label label)
    {
        if (Predicate.PrefixOf(label) is { } own && (own.Prefix != "rdf" || own.Space == Vocabulary.Rdf)) return own;
        var (iri, start) = (label.Iri, label.Iri.Length);
        while (start > 0 && XmlConvert.IsNCNameChar(iri[start - 1])) start--;
        while (start < iri.Length && !XmlConvert.IsStartNCNameChar(iri[start])) start++;
        return start < iri.Length
            ? ("p", iri[..start])
            : throw ProblemException.BadInput($"RDF/XML cannot have the predicate <{iri}>, which does not end in a name");
    }

    private static string Attribute(string name, string? value) => value is null ? "" : $" {name}=\"{Escaped(value)}\"";

    private static string Escaped(string text) => string.Concat(text.Select(Escaped));

    private static string Escaped(char character) =>
        character is '&' or '<' or '>' or '"' or < ' ' ? $"&#{(int)character};" : $"{character}";

    private string Reference(string attribute, string node) => BlankNodes.LabelOf(node, _sourceName) is { } label
        ? Attribute("rdf:nodeID", label)
        : Attribute(attribute, node);
}
