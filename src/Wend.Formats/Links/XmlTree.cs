using System.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>What the conventions of XML ask of a tree. Nothing is worked out until it is asked for.</summary>
internal sealed class XmlTree(LinkSet links)
{
    public const int None = -1;

    private readonly Document _tree = links.Tree;

    /// <summary>The root element. A part of a book may have more after it.</summary>
    public int Root => _tree.TopElement;

    /// <summary>For each node, the base that <c>xml:base</c> gives it. Empty if the document has no such attribute.</summary>
    private LinkResolver?[] Bases => field ??= Has("@xml:base") ? FindBases() : [];

    public bool HasBases => Bases is not [];

    /// <summary>Whether some element or attribute has one of these names, without its prefix.</summary>
    public bool Has(params ReadOnlySpan<string> names)
    {
        foreach (var label in _tree.Labels)
        {
            if (label.Kind != LabelKind.Hidden && (names.Contains(label.Local) || names.Contains(label.Written))) return true;
        }
        return false;
    }

    /// <summary>The nodes whose labels pass a test, in order. It costs no walk if there are none.</summary>
    public IEnumerable<int> Where(Func<Label, bool> test)
    {
        var fits = Array.ConvertAll(_tree.Labels, label => label.Kind != LabelKind.Hidden && test(label));
        return fits.Contains(true) ? Enumerable.Range(0, _tree.Count).Where(node => fits[_tree.LabelNumbers[node]]) : [];
    }

    public string NameOf(int node) => _tree.LabelOf(node).Local;

    public int ParentOf(int node) => _tree.Parents[node];

    public IEnumerable<int> ElementsIn(int element)
    {
        for (var child = element + 1; child < _tree.Ends[element]; child = _tree.Ends[child])
        {
            if (_tree.KindOf(child) == NodeKind.Element) yield return child;
        }
    }

    /// <summary>An element's attribute, by its name as written with <c>@</c>, or <see cref="None"/>.</summary>
    public int Attribute(int element, string name)
    {
        for (var node = element + 1; node < _tree.Ends[element]; node++)
        {
            if (_tree.KindOf(node) is not (NodeKind.Attribute or NodeKind.NamespaceDeclaration)) break;
            if (_tree.LabelOf(node).Written == name) return node;
        }
        return None;
    }

    public string TextOf(int attribute) => Encoding.UTF8.GetString(Utf8Text.Trim(_tree.OwnText(attribute)));

    /// <summary>An attribute's trimmed value, or null if it is absent or empty.</summary>
    public string? Value(int element, string name) =>
        Attribute(element, name) is not None and var node && TextOf(node) is not "" and var text ? text : null;

    /// <summary>Null where the document's own base holds.</summary>
    public LinkResolver? OwnBaseOf(int node) => HasBases ? Bases[node] : null;

    /// <summary>The source and the fragment that a reference at a node names. A bare fragment stays in the document.</summary>
    public (string Name, string? Fragment) Resolve(int node, string reference)
    {
        var path = UriText.Split(UriText.Clean(reference), out var fragment);
        return (path.IsEmpty ? links.Name : (OwnBaseOf(node) ?? links.Base).Resolve(path.ToString()), fragment);
    }

    private LinkResolver?[] FindBases()
    {
        var bases = new LinkResolver?[_tree.Count];
        for (var node = 1; node < bases.Length; node++)
        {
            var outer = bases[ParentOf(node)];
            bases[node] = Value(node, "@xml:base") is { } own ? (outer ?? links.Base).Rebased(own) : outer;
        }
        return bases;
    }
}
