using System.Xml;
using Wend.Graph;

namespace Wend.Formats.Rdf;

/// <summary>A start tag of RDF/XML, with its attributes sorted into syntax and properties.</summary>
internal sealed class RdfXmlTag
{
    private readonly List<(string Name, string Value)> _syntax = [];
    private readonly string _base;

    /// <summary>Leaves the reader at the element.</summary>
    public RdfXmlTag(XmlReader reader, RdfXmlTag? parent, string sourceName)
    {
        Name = NameAt(reader);
        Language = reader.XmlLang;
        _base = parent?._base ?? Iri.BaseOf(sourceName);
        if (reader.GetAttribute("xml:base") is { } ownBase) _base = Resolve(ownBase);
        while (reader.MoveToNextAttribute())
        {
            if (reader.Name.StartsWith("xml", StringComparison.OrdinalIgnoreCase)) continue;

            // Early RDF/XML wrote its own attributes without a prefix.
            var isOwn = reader.NamespaceURI is Vocabulary.Rdf or "";
            if (isOwn && IsSyntax(reader.LocalName)) _syntax.Add((reader.LocalName, reader.Value));
            else if (isOwn && reader.LocalName == "type") Properties.Add((Vocabulary.Type, reader.Value));
            else Properties.Add((NameAt(reader), reader.Value));
        }
        reader.MoveToElement();
    }

    public Predicate Name { get; }

    public string Language { get; }

    public List<(Predicate Predicate, string Value)> Properties { get; } = [];

    /// <summary>The relative IRI that its <c>rdf:ID</c> stands for.</summary>
    public string? IdReference => Syntax("ID") is { } id ? "#" + id : null;

    /// <summary>The value of one of RDF's own attributes.</summary>
    public string? Syntax(string name)
    {
        foreach (var attribute in _syntax)
        {
            if (attribute.Name == name) return attribute.Value;
        }
        return null;
    }

    public string Resolve(string reference)
    {
        Expansion.Current.ChargeName(_base.Length + reference.Length);
        return Iri.Resolve(_base, reference);
    }

    public void CheckAsNode()
    {
        Check("a node", forbiddenName: "li", forbiddenAttributes: ["resource", "parseType", "datatype"]);
        if (Syntax("about") is not null && Syntax("ID") is not null) throw Refuse("cannot have both rdf:about and rdf:ID");
    }

    public void CheckAsProperty()
    {
        Check("a property", forbiddenName: "Description", forbiddenAttributes: ["about"]);
        var namesObject = Properties.Count > 0 || (Syntax("resource") ?? Syntax("nodeID")) is not null;
        if (namesObject && Syntax("parseType") is not null) throw Refuse("has an rdf:parseType, so it cannot also name a node");
    }

    private static bool IsSyntax(string name) => name is "about" or "ID" or "nodeID" or "resource" or "parseType" or "datatype"
        or "bagID" or "version";

    private static Predicate NameAt(XmlReader reader)
    {
        if (reader.NamespaceURI == "") throw ProblemException.BadInput($"'{reader.Name}' has no namespace, which RDF/XML needs");
        Expansion.Current.ChargeName(reader.NamespaceURI.Length);
        return new Predicate(reader.NamespaceURI + reader.LocalName, reader.Prefix == "" ? null : reader.Name);
    }

    private void Check(string role, string forbiddenName, ReadOnlySpan<string> forbiddenAttributes)
    {
        var ownName = Name.Iri.StartsWith(Vocabulary.Rdf, StringComparison.Ordinal) ? Name.Iri[Vocabulary.Rdf.Length..] : "";
        if (ownName == forbiddenName || ownName == "RDF" || IsSyntax(ownName)) throw Refuse($"cannot stand for {role}");
        foreach (var attribute in forbiddenAttributes)
        {
            if (Syntax(attribute) is not null) throw Refuse($"stands for {role}, so it cannot have rdf:{attribute}");
        }
        if (Syntax("nodeID") is "" or ['-', ..]) throw Refuse("has an rdf:nodeID that is no XML name");
    }

    private ProblemException Refuse(string complaint) => ProblemException.BadInput($"'{Name.Written ?? Name.Iri}' {complaint}");
}
