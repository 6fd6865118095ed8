using Wend.Formats.Links;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats;

/// <summary>Builds an XML or HTML document, with its links, from a parser's events.</summary>
internal sealed class MarkupTree
{
    private readonly ReadOptions _options;
    private readonly DocumentBuilder _builder;
    private readonly Dictionary<(string Written, string Namespace), int> _elements = [];
    private readonly Dictionary<(string Written, string Namespace), (int Label, LinkRole Role)> _attributes = [];

    public MarkupTree(ReadContext context)
    {
        _options = context.Options;
        _builder = new DocumentBuilder(DocumentModel.Markup, context.Limits);
        _builder.Open(NodeKind.Document, DocumentBuilder.NoLabel);
        Links = new LinkCollector(context.Origin);
    }

    public LinkCollector Links { get; }

    public void StartElement(string written, string local, string space)
    {
        if (!_elements.TryGetValue((written, space), out var label))
        {
            _elements[(written, space)] = label = _builder.Intern(Label.Element(written, local, space));
        }
        _builder.Open(NodeKind.Element, label);
    }

    /// <param name="written">The name with its prefix.</param>
    /// <param name="local">The name without.</param>
    /// <param name="space">Its namespace, or empty.</param>
    /// <param name="value">The value.</param>
    /// <param name="roleHere">What it means on this element, beyond what its name says.</param>
    public void AddAttribute(string written, string local, string space, string value, LinkRole roleHere)
    {
        if (!_attributes.TryGetValue((written, space), out var known))
        {
            var label = Label.Attribute(written, local, space);
            _attributes[(written, space)] = known = (_builder.Intern(label), LinkRoles.Of(label, _options));
        }
        var node = _builder.AddLeaf(NodeKind.Attribute, known.Label, value);
        if ((known.Role | roleHere) != LinkRole.None) Links.Add(known.Role | roleHere, _builder.Current, node, value);
    }

    public void EndElement() => _builder.Close();

    public void AddText(string text) => _builder.AddText(text);

    /// <summary>Adds a comment, processing instruction or namespace declaration.</summary>
    public void AddHidden(NodeKind kind, string name, string value) =>
        _builder.AddLeaf(kind, _builder.Intern(Label.Hidden(name)), value);

    public Document Finish()
    {
        _builder.Close();
        return Links.Finish(_builder);
    }
}
