using System.Xml;
using Wend.Formats.Text;
using Wend.Formats.Xml;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.Rdf;

/// <summary>
/// Reads the triples of RDF/XML, in which elements stand for nodes and properties by turns. dotNetRdf's parser recurses on
/// nesting and respells IRIs through <see cref="Uri"/>, so the same term would differ from its Turtle form.
/// </summary>
internal sealed class RdfXmlSource(XmlReader reader, ReadContext context)
{
    private const int None = -1;

    private readonly Triples _triples = new(context.Origin.Name);
    private readonly Stack<Element> _open = [];

    /// <summary>What the children of an element are.</summary>
    private enum Content
    {
        Nodes,
        Properties,

        /// <summary>Text or one node, which is the object of a property.</summary>
        Value,

        /// <summary>Nodes, which make a list that is the object of a property.</summary>
        Items,
    }

    public static EdgeList Read(Utf8Stream text, ReadContext context) =>
        XmlSource.ReadWith(text, context, reader => new RdfXmlSource(reader, context).ReadAll());

    /// <summary>Whether the reader is at <c>rdf:RDF</c>.</summary>
    public static bool IsAtWrapper(XmlReader reader) => reader is { LocalName: "RDF", NamespaceURI: Vocabulary.Rdf };

    private static ProblemException Refuse(string message) => ProblemException.BadInput(message);

    private EdgeList ReadAll()
    {
        // The reader is at the root element.
        do
        {
            switch (reader.NodeType)
            {
                case XmlNodeType.Element: Start(); break;
                case XmlNodeType.EndElement: End(); break;
                case XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace or XmlNodeType.SignificantWhitespace:
                    if (_open.TryPeek(out var element)) AddText(element, reader.Value);
                    break;
            }
        }
        while (reader.Read());
        return _triples.Edges;
    }

    private static void AddText(Element element, string text)
    {
        Expansion.Current.Charge(text.Length);
        if (element is { Content: Content.Value, Target: None }) element.Texts.Add(text);
        else if (!string.IsNullOrWhiteSpace(text)) throw Refuse("RDF/XML has no place for this text");
    }

    private void Start()
    {
        context.Limits.Check(Limit.Nesting, _open.Count + 1);
        _open.TryPeek(out var parent);
        var tag = new RdfXmlTag(reader, parent?.Tag, context.Origin.Name);
        var element = new Element(tag);
        _open.Push(element);
        if (parent is { Content: Content.Properties }) StartProperty(element, parent);
        else if (parent is not null || !IsAtWrapper(reader)) StartNode(element, parent);

        // A literal's content has been read with its start.
        if (reader.IsEmptyElement || reader.NodeType == XmlNodeType.EndElement) End();
    }

    private void StartNode(Element element, Element? parent)
    {
        var tag = element.Tag;
        tag.CheckAsNode();
        element.Content = Content.Properties;
        element.Subject = NamedNode(tag, tag.Syntax("about") ?? tag.IdReference) ?? _triples.NewBlankNode();
        if (tag.Name.Iri != Vocabulary.Rdf + "Description")
        {
            _triples.Add(element.Subject, Vocabulary.Type, _triples.Node(tag.Name.Iri));
        }
        AddAttributes(element.Subject, tag);

        if (parent is { Content: Content.Items }) parent.Items.Add(element.Subject);
        if (parent is not { Content: Content.Value }) return;
        if (parent.Target != None || !parent.Texts.TrueForAll(string.IsNullOrWhiteSpace))
        {
            throw Refuse("a property holds either text or one node; for more, give it an rdf:parseType");
        }
        parent.Target = element.Subject;
    }

    private void StartProperty(Element element, Element parent)
    {
        var tag = element.Tag;
        tag.CheckAsProperty();
        element.Predicate = tag.Name.Iri == Vocabulary.Rdf + "li" ? Vocabulary.Own($"_{++parent.MemberCount}") : tag.Name;
        switch (tag.Syntax("parseType"))
        {
            case null:
                element.Content = Content.Value;
                element.Target = NamedNode(tag, tag.Syntax("resource"))
                    ?? (tag.Properties.Count > 0 ? _triples.NewBlankNode() : None);
                AddAttributes(element.Target, tag);
                break;
            case "Resource":
                element.Content = Content.Properties;
                element.Target = element.Subject = _triples.NewBlankNode();
                break;
            case "Collection":
                element.Content = Content.Items;
                break;
            default:
                element.Target = _triples.Node(RdfLiteral.Spell(XmlLiteral.Read(reader), null, Vocabulary.Rdf + "XMLLiteral"));
                break;
        }
    }

    private void End()
    {
        var element = _open.Pop();
        if (element.Predicate is not { } predicate) return;

        var (tag, subject) = (element.Tag, _open.Peek().Subject);
        var target = element.Content == Content.Items ? _triples.AddList(element.Items)
            : element.Target != None ? element.Target
            : tag.Syntax("datatype") is { } datatype ? Literal(string.Concat(element.Texts), null, tag.Resolve(datatype))
            : Literal(string.Concat(element.Texts), tag.Language, null);
        _triples.Add(subject, predicate, target);
        if (tag.IdReference is not { } id) return;

        // An rdf:ID on a property names its triple.
        var statement = _triples.Node(tag.Resolve(id));
        _triples.Add(statement, Vocabulary.Type, _triples.Node(Vocabulary.Rdf + "Statement"));
        _triples.Add(statement, Vocabulary.Own("subject"), subject);
        _triples.Add(statement, Vocabulary.Own("predicate"), _triples.Node(predicate.Iri));
        _triples.Add(statement, Vocabulary.Own("object"), target);
    }

    private int? NamedNode(RdfXmlTag tag, string? reference) => (reference, tag.Syntax("nodeID")) switch
    {
        (null, null) => null,
        (null, { } label) => _triples.BlankNode(label),
        ({ } iri, null) => _triples.Node(tag.Resolve(iri)),
        _ => throw Refuse("an element cannot have both an rdf:nodeID and an IRI"),
    };

    private void AddAttributes(int subject, RdfXmlTag tag)
    {
        foreach (var (predicate, value) in tag.Properties)
        {
            Expansion.Current.Charge(value.Length);
            var isType = predicate.Iri == Vocabulary.Type.Iri;
            _triples.Add(subject, predicate, isType ? _triples.Node(tag.Resolve(value)) : Literal(value, tag.Language, null));
        }
    }

    private int Literal(string form, string? language, string? datatype) =>
        _triples.Node(RdfLiteral.Spell(form, language, datatype));

    private sealed class Element(RdfXmlTag tag)
    {
        public RdfXmlTag Tag => tag;

        public Content Content { get; set; }

        /// <summary>The node whose properties its children are.</summary>
        public int Subject { get; set; } = None;

        /// <summary>Null unless it stands for a property.</summary>
        public Predicate? Predicate { get; set; }

        /// <summary>A property's object, once that is known.</summary>
        public int Target { get; set; } = None;

        /// <summary>How many <c>rdf:li</c> it has had.</summary>
        public int MemberCount { get; set; }

        public List<string> Texts => field ??= [];

        public List<int> Items => field ??= [];
    }
}
