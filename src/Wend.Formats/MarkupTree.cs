using System.Runtime.CompilerServices;
using Wend.Formats.Links;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats;

internal sealed record AttributeName(string Written, int Label, LinkRole Role);

/// <summary>Builds an XML or HTML document, with its links, from a parser's events.</summary>
internal sealed class MarkupTree
{
    private readonly ReadOptions _options;
    private readonly DocumentBuilder _builder;
    private readonly Expansion _expansion = Expansion.Current;
    private readonly Dictionary<Name, int> _elements = [];
    private readonly Dictionary<Name, AttributeName> _attributes = [];

    public MarkupTree(ReadContext context)
    {
        _options = context.Options;
        _builder = new DocumentBuilder(DocumentModel.Markup, context.Limits);
        _builder.Open(NodeKind.Document, DocumentBuilder.NoLabel);
        Links = new LinkCollector(context, _builder);
    }

    public LinkCollector Links { get; }

    public int Count => _builder.Count;

    public int OpenElement => _builder.Current;

    /// <summary>Says where the next nodes start.</summary>
    public void MoveTo(long line) => _builder.Line = line;

    public int ElementLabel(string written, string local, string space) =>
        _elements.TryGetValue(new(written, space), out var label)
            ? label
            : _elements[new(written, space)] = _builder.Intern(Label.Element(written, local, space));

    public AttributeName AttributeNamed(string written, string local, string space)
    {
        // A DTD can give the name to every element.
        _expansion.ChargeName(written.Length);
        if (_attributes.TryGetValue(new(written, space), out var known)) return known;
        var label = Label.Attribute(written, local, space);
        return _attributes[new(written, space)] = new(written, _builder.Intern(label), LinkRoles.Of(label, _options));
    }

    public void StartElement(string written, string local, string space) => StartElement(ElementLabel(written, local, space));

    public void StartElement(int label) => _builder.Open(NodeKind.Element, label);

    /// <param name="written">The name with its prefix.</param>
    /// <param name="local">The name without.</param>
    /// <param name="space">Its namespace, or empty.</param>
    /// <param name="value">The value.</param>
    /// <param name="roleHere">What it means on this element, beyond what its name says.</param>
    public void AddAttribute(string written, string local, string space, string value, LinkRole roleHere)
    {
        var known = AttributeNamed(written, local, space);
        var node = _builder.AddLeaf(NodeKind.Attribute, known.Label, value);
        if ((known.Role | roleHere) != LinkRole.None) Links.Add(known.Role | roleHere, node);
    }

    public void AddAttribute(AttributeName name, ReadOnlySpan<byte> value, LinkRole roleHere)
    {
        var node = _builder.AddLeaf(NodeKind.Attribute, name.Label, value);
        if ((name.Role | roleHere) != LinkRole.None) Links.Add(name.Role | roleHere, node);
    }

    public void EndElement() => _builder.Close();

    public void AddText(string text) => _builder.AddText(text);

    public void AddText(ReadOnlySpan<byte> text) => _builder.AddText(text);

    /// <summary>Adds a comment, processing instruction or namespace declaration.</summary>
    public void AddHidden(NodeKind kind, string name, string value) =>
        _builder.AddLeaf(kind, _builder.Intern(Label.Hidden(name)), value);

    public Document Finish()
    {
        _builder.Close();
        return Links.Finish();
    }

    /// <summary>A parser has one string for each namespace, so its text, which may be long, need not be read each time.</summary>
    private readonly record struct Name(string Written, string Namespace)
    {
        public bool Equals(Name other) => Written == other.Written && ReferenceEquals(Namespace, other.Namespace);

        public override int GetHashCode() => Written.GetHashCode() ^ RuntimeHelpers.GetHashCode(Namespace);
    }
}
