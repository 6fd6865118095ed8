using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>A schema that has a URI of its own, or else the whole file. Fragments in it are relative to its node.</summary>
/// <param name="Node">Its object.</param>
/// <param name="Base">What references in it are relative to, or null for the file's own place.</param>
internal sealed record SchemaResource(int Node, LinkResolver? Base);

/// <summary>The resources and anchors of one file, and where a reference in one of them leads.</summary>
internal sealed class SchemaResources(LinkSet links)
{
    private readonly Expansion _expansion = Expansion.Current;

    // A bundle may hold several copies of one schema. The first of a URI counts.
    private readonly Dictionary<string, SchemaResource> _byUri = [];

    // Generators write ids such as "#/properties/a", which need not be the node's real pointer.
    private readonly Dictionary<(int Resource, string Pointer), int> _pointerIds = [];
    private readonly HashSet<string> _anchors = [];
    private NodeIdWriter? _pointers;

    public static SchemaResource File { get; } = new(0, null);

    /// <summary>Notes an object's <c>$id</c>, and returns the resource that the object's members are in.</summary>
    public SchemaResource AddId(int node, string id, SchemaResource outer)
    {
        var (path, fragment) = Split(id);
        var resource = outer;
        if (path != "")
        {
            var uri = (outer.Base ?? links.Base).Resolve(path);
            _expansion.ChargeName(uri.Length);
            var isPartOfKnown = _byUri.TryGetValue(uri, out var known) && (fragment is not null || known.Node == outer.Node);
            resource = isPartOfKnown ? known! : AddResource(node, path, uri, outer);
        }
        if (fragment is ['/', ..]) _pointerIds.TryAdd((resource.Node, fragment), node);
        else if (fragment is not null) AddAnchor(node, fragment, resource);
        return resource;
    }

    public void AddAnchor(int node, string name, SchemaResource resource)
    {
        var spelled = Within(resource, name)!;
        if (_anchors.Add(spelled)) links.Anchors[spelled] = node;
    }

    /// <summary>Adds a reference. All of the file's ids and anchors must have been noted.</summary>
    public void AddLink(int holder, string reference, SchemaResource from, Leniency leniency = Leniency.None)
    {
        if (UriText.IsInline(reference)) return;
        var (path, fragment) = Split(reference);
        var ownPlace = path == "" ? links.Name : links.Base.Resolve(path);
        var byBase = path == "" ? null : from.Base?.Resolve(path) ?? ownPlace;
        var rule = leniency == Leniency.None ? LinkRule.Usual : new LinkRule { Leniency = leniency };

        // A validator looks in the file before it looks elsewhere, so another copy of an embedded schema is no rival.
        if ((byBase is null ? from : _byUri.GetValueOrDefault(byBase)) is { } embedded)
        {
            links.Add(holder, links.Name, FragmentIn(embedded, fragment, mayMeanFile: ownPlace == links.Name), rule);
            return;
        }
        links.Add(holder, ownPlace, fragment, byBase == ownPlace ? rule : rule with { FirstChoice = byBase });
    }

    private static (string Path, string? Fragment) Split(string written)
    {
        var parts = UriText.Clean(written).ToString().Split('#', 2);
        return (parts[0], parts is [_, not "" and var fragment] ? Uri.UnescapeDataString(fragment) : null);
    }

    private SchemaResource AddResource(int node, string written, string uri, SchemaResource outer)
    {
        // Nothing is relative to a URN.
        var isOpaque = SourceName.SchemeLength(uri) > 0 && !uri.Contains('/');
        var resource = new SchemaResource(node, isOpaque ? null : (outer.Base ?? links.Base).Rebased(written));

        // Serialisers number every object of a file with an $id, which means nothing outside it.
        var isSerial = !written.AsSpan().ContainsAnyExceptInRange('0', '9');
        if (_byUri.TryAdd(uri, resource) && !isSerial && uri != links.Name)
        {
            // Bundles often lie beside the files that they were made from, so a copy in one ranks below the original.
            links.AddAlias(new Alias(uri, Rank: node == 0 ? 0 : 1) { Fragment = PointerOf(node) });
        }
        return resource;
    }

    /// <summary>A resource's fragment as the file spells it. If the resource lacks it, the whole file may be meant.</summary>
    private string? FragmentIn(SchemaResource resource, string? fragment, bool mayMeanFile)
    {
        var inner = Within(resource, fragment);
        if (fragment is null) return inner;
        if (_pointerIds.TryGetValue((resource.Node, fragment), out var named) && !Has(inner)) return PointerOf(named);
        return mayMeanFile && resource.Node > 0 && !Has(inner) && Has(fragment) ? fragment : inner;
    }

    private bool Has(string? fragment) =>
        fragment is null || links.Anchors.ContainsKey(fragment) || !links.Tree.Resolve(fragment).IsEmpty;

    private string? Within(SchemaResource resource, string? fragment)
    {
        var spelled = Alias.Within(PointerOf(resource.Node), fragment);
        _expansion.ChargeName(spelled?.Length ?? 0);
        return spelled;
    }

    private string? PointerOf(int node) => node == 0 ? null : (_pointers ??= new NodeIdWriter("", links.Tree)).IdOf(node)[1..];
}
