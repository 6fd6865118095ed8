using Wend.Formats.Xml;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>
/// DITA's addresses: <c>file#topic/element</c>, and keys, which <see cref="DitaKeys"/> defines. A DTD is seldom at hand, so
/// elements are told by their names and their shape as well as by their classes.
/// </summary>
internal sealed class DitaLinks(LinkSet links, XmlTree tree, bool isMap)
{
    /// <summary>A value that says to take the attribute from the element that is reused.</summary>
    private const string Inherited = "-dita-use-conref-target";

    private readonly DitaKeys _keys = new(links, tree);
    private int _firstTopic = XmlTree.None;

    public static void Declare(LinkSet links, XmlTree tree, XmlFacts facts)
    {
        var (root, extension) = (tree.NameOf(tree.Root), Path.GetExtension(links.Name).ToLowerInvariant());
        var classes = tree.Value(tree.Root, "@class") ?? "";
        var isMap = extension is ".ditamap" or ".bookmap" || classes.StartsWith("- map/map", StringComparison.Ordinal)
            || root is "bookmap" or "subjectScheme" || (root == "map" && tree.Has("topicref", "keydef", "mapref"));
        var isTopic = extension == ".dita" || classes.StartsWith("- topic/topic", StringComparison.Ordinal)
            || facts.PublicId.Contains("DTD DITA", StringComparison.Ordinal) || tree.Has("@conref", "@conkeyref")
            || (links.Tree.LabelOf(tree.Root).Namespace == "" && (root == "dita" || IsTopicName(root)) && tree.Has("title"));
        if (isMap || isTopic) new DitaLinks(links, tree, isMap).Walk();
    }

    private static bool IsTopicName(string name) =>
        name is "topic" or "concept" or "task" or "reference" or "glossentry" or "glossgroup" or "troubleshooting";

    private void Walk()
    {
        Stack<(int End, Surroundings Inside)> open = [];
        open.Push((links.Tree.Count, new Surroundings(XmlTree.None, "", links.Name, Scope: null, Format: null)));
        for (var element = tree.Root; element < links.Tree.Count; element++)
        {
            if (links.Tree.KindOf(element) != NodeKind.Element) continue;
            while (open.Peek().End <= element) open.Pop();
            var here = Enter(element, open.Peek().Inside);
            open.Push((links.Tree.Ends[element], here));
            AddLinks(element, here);
        }
    }

    private Surroundings Enter(int element, Surroundings outer)
    {
        var (id, scope, format) = (tree.Value(element, "@id"), tree.Value(element, "@scope"), tree.Value(element, "@format"));
        if (isMap)
        {
            if (id is not null) links.Anchors.TryAdd($"/{id}", element);
            if (id is not null && outer.TopicId != "") links.Anchors.TryAdd($"{outer.TopicId}/{id}", element);
            var mapId = element == tree.Root ? id ?? "" : outer.TopicId;
            return new(tree.Root, mapId, _keys.Enter(element, outer.KeyScope), scope ?? outer.Scope, format ?? outer.Format);
        }
        if (!IsTopic(element, outer))
        {
            if (id is not null) links.Anchors.TryAdd($"{outer.TopicId}/{id}", element);
            if (id is not null && outer.Topic == _firstTopic) links.Anchors.TryAdd($"/{id}", element);

            // Of a topic's elements, only groups of links hand these down.
            var isInGroup = tree.NameOf(tree.ParentOf(element)) is "related-links" or "linkpool" or "linklist";
            return outer with { Scope = scope ?? (isInGroup ? outer.Scope : null), Format = format };
        }

        if (_firstTopic == XmlTree.None) _firstTopic = element;
        if (id is not null)
        {
            // A topic wins over an earlier element with its id.
            links.Anchors[id] = element;
            links.Anchors.TryAdd($"/{id}", element);
        }
        return outer with { Topic = element, TopicId = id ?? "" };
    }

    // A topic stands at the top or directly in another, where nothing else has a title.
    private bool IsTopic(int element, Surroundings outer) =>
        outer.Topic == XmlTree.None ? tree.NameOf(element) != "dita"
        : tree.ParentOf(element) == outer.Topic
            && (IsTopicName(tree.NameOf(element)) || tree.ElementsIn(element).Take(1).Any(first => tree.NameOf(first) == "title")
                || tree.Value(element, "@class")?.StartsWith("- topic/topic", StringComparison.Ordinal) == true);

    private void AddLinks(int element, Surroundings here)
    {
        var isOutside = here.Scope is "peer" or "external";
        var href = AddressAt(element, "@href", here);
        var rule = isOutside ? LinkRule.NotJudged : LinkRule.Usual;
        if (href is { } address && !HasDitaFragment(element, address.Name, here)) href = address with { IsOpaque = true };
        if (isMap) rule = _keys.AddReference(element, here.KeyScope, href, isOutside, here.Format) ?? rule;

        AddPair(href, tree.Attribute(element, "@keyref"), rule, here);
        var byKey = tree.Attribute(element, "@conkeyref");
        AddPair(AddressAt(element, "@conref", here), byKey, LinkRule.Usual, here);

        // With a key, only the last step of a range's end counts: the key gives the file and the topic.
        if (AddressAt(element, "@conrefend", here) is not { } end) return;
        string EndBy(string key) => $"{key.Split('/')[0]}/{(end.Fragment ?? tree.TextOf(end.Holder)).Split('/')[^1]}";
        if (byKey == XmlTree.None) Add(end, LinkRule.Usual);
        else AddByKey(end.Holder, EndBy(tree.TextOf(byKey)), fallback: null, LinkRule.Usual, here);
    }

    // A range of lines is no anchor, and a topic in Markdown has no ids of this form until it is built.
    private bool HasDitaFragment(int element, string target, Surroundings here) =>
        tree.NameOf(element) is not ("coderef" or "include") && here.Format is not ("markdown" or "mdita" or "hdita")
            && Path.GetExtension(target) is not (".md" or ".markdown");

    private DitaAddress? AddressAt(int element, string attribute, Surroundings here)
    {
        var holder = tree.Attribute(element, attribute);
        if (holder == XmlTree.None || XmlFacts.IsInclude(links.Tree.LabelOf(element))) return null;
        links.Claim(holder);
        var written = tree.TextOf(holder);
        if (written is "" or Inherited || UriText.IsInline(written)) return null;

        var (name, fragment) = tree.Resolve(holder, written);
        if (name == links.Name && fragment is "." or ['.', '/', ..]) fragment = here.TopicId + fragment[1..];
        return new DitaAddress(holder, name, fragment is "" ? null : fragment);
    }

    /// <summary>Where there is a key, the address is only its fallback, and is judged as that.</summary>
    private void AddPair(DitaAddress? address, int keyHolder, LinkRule rule, Surroundings here)
    {
        var key = keyHolder == XmlTree.None ? "" : tree.TextOf(keyHolder);
        var hasKey = key is not ("" or Inherited);
        if (address is not null) Add(address, hasKey ? LinkRule.NotJudged : rule);
        if (!hasKey) return;
        links.Claim(keyHolder);
        AddByKey(keyHolder, key, address, rule, here);
    }

    private void Add(DitaAddress address, LinkRule rule) =>
        links.Add(address.Holder, address.Name, address.Fragment, rule with { Leniency = rule.Leniency | address.Leniency });

    private void AddByKey(int holder, string key, DitaAddress? fallback, LinkRule rule, Surroundings here)
    {
        // A map that no other includes is a root, and so has all its keys. A topic that no map names has none.
        var leniency = rule.Leniency | (fallback?.Leniency ?? Leniency.None) | (isMap ? Leniency.None : Leniency.NeedsContext);
        var byKey = new LinkRule { FirstChoice = DitaKeys.Visible(here.KeyScope), FirstFragment = key, Leniency = leniency };
        links.Add(holder, fallback?.Name ?? DitaKeys.Undefined(key), fallback?.Fragment, byKey);
    }

    /// <summary>What an element has from those round it.</summary>
    private sealed record Surroundings(int Topic, string TopicId, string KeyScope, string? Scope, string? Format);
}

/// <summary>Where an attribute points.</summary>
internal sealed record DitaAddress(int Holder, string Name, string? Fragment)
{
    /// <summary>Whether its fragment is of a kind that cannot be looked up.</summary>
    public bool IsOpaque { get; init; }

    public Leniency Leniency => IsOpaque ? Leniency.AnyFragment : Leniency.None;
}
