using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>
/// Declares a map's keys. A key scope is a map, or an element of one with <c>keyscope</c>, and has these private names:
/// <list type="bullet">
/// <item><c>keys0</c> has its own keys, and under their prefixes those of the scopes inside it;</item>
/// <item><c>keys1</c> and <c>keys2</c> have those of the maps one and two levels below, since the shallowest key wins;</item>
/// <item><c>defined</c> tries these three in turn, and then all deeper maps;</item>
/// <item><c>visible</c> tries what each scope round it sees, and then what it defines. A topic has this name too.</item>
/// </list>
/// </summary>
internal sealed class DitaKeys(LinkSet links, XmlTree tree)
{
    private const int LevelCount = 3;

    private readonly Dictionary<(string Scope, string Key), DitaAddress?> _defined = [];
    private readonly Dictionary<string, string> _outerScopes = [];

    public static string Visible(string scope) => Alias.Scope("visible", scope);

    /// <summary>An absent name for a link to lead to, which reads well in a finding.</summary>
    public static string Undefined(string key) => $"the key '{key.Split('/')[0]}'";

    /// <summary>Returns the scope that an element's keys and references belong to.</summary>
    public string Enter(int element, string outer)
    {
        var names = WordsOf(element, "@keyscope");
        var scope = names is [] ? outer : $"{links.Name}#{element}";
        if (element == tree.Root)
        {
            Open(outer);
            Refer(Content(links.Name), 0, Defined(scope));
        }
        if (names is []) return outer;

        Open(scope);
        _outerScopes[scope] = outer;
        Refer(Visible(scope), Alias.ContextRank, Visible(outer));
        foreach (var name in names)
        {
            links.AddAlias(new Alias(Level(0, outer), element) { Key = name + ".", Target = Defined(scope) });
        }
        return scope;
    }

    /// <summary>
    /// Takes the keys of an element, and gives its scope to its target. Returns its link's rule, if that is special.
    /// </summary>
    public LinkRule? AddReference(int element, string scope, DitaAddress? href, bool isOutside, string? format)
    {
        foreach (var key in WordsOf(element, "@keys").Where(key => _defined.TryAdd((scope, key), isOutside ? null : href)))
        {
            Define(element, scope, key, href, isOutside);
        }
        if (tree.Value(element, "@keyref") is { } keyref && !isOutside) href = FindEarlier(element, scope, keyref) ?? href;
        if (href is null || (href.Name == links.Name && href.Fragment is not null)) return null;

        if (isOutside)
        {
            // The keys of another publication are not known here.
            foreach (var name in WordsOf(element, "@keyscope"))
            {
                links.AddAlias(new Alias(Level(0, _outerScopes[scope]), element) { Key = name + ".", Target = Outside(href) });
            }
            return null;
        }

        if (tree.Value(element, "@copy-to") is { } copy) Refer(tree.Resolve(element, copy).Name, Alias.ContextRank, href.Name);
        var isMap = (format == "ditamap" && !href.Name.EndsWith(".dita", StringComparison.Ordinal))
            || tree.NameOf(element) is "mapref" or "schemeref" || href.Name.EndsWith(".ditamap", StringComparison.Ordinal);

        // A link to a map does not include it.
        if (isMap && tree.NameOf(element) is "xref" or "data" or "source") return null;
        if (isMap || Path.GetExtension(href.Name).ToLowerInvariant() is ".dita" or ".xml")
        {
            Refer(Visible(href.Name), Alias.ContextRank, Visible(scope));
        }
        return isMap ? Include(element, scope, href.Name) : null;
    }

    private static string Level(int depth, string scope) => Alias.Scope($"keys{depth}", scope);

    private static string Defined(string scope) => Alias.Scope("defined", scope);

    /// <summary>What a map defines, without the prefix that its root element may add.</summary>
    private static string Content(string map) => Alias.Scope("content", map);

    /// <summary>A name with a scheme, so that a link to it is not judged.</summary>
    private static string Outside(DitaAddress href) => SourceName.SchemeLength(href.Name) > 0 ? href.Name : $"peer:{href.Name}";

    private string[] WordsOf(int element, string attribute) =>
        tree.Value(element, attribute) is { } value ? LinkCollector.Words(value) : [];

    private void Refer(string name, int rank, string target) => links.AddAlias(new Alias(name, rank) { Target = target });

    private void Open(string scope)
    {
        for (var depth = 0; depth < LevelCount; depth++) Refer(Defined(scope), depth, Level(depth, scope));
        Refer(Visible(scope), Alias.ContextRank + 1, Defined(scope));
    }

    // An element's number is its rank, so that the first in the map wins.
    private LinkRule Include(int element, string scope, string map)
    {
        for (var depth = 1; depth < LevelCount; depth++) Refer(Level(depth, scope), element, Level(depth - 1, map));
        Refer(Defined(scope), LevelCount + element, Defined(map));

        // A scope on the reference and one on the map's root are the same scope.
        if (tree.Value(element, "@keyscope") is not null) Refer(Defined(scope), LevelCount + element + 1, Content(map));
        return Inclusions.Add(links, map);
    }

    private void Define(int element, string scope, string key, DitaAddress? href, bool isOutside)
    {
        var alias = new Alias(Level(0, scope), element) { Key = key };
        var anchor = $"keys={key}" + (scope == links.Name ? "" : $"@{element}");
        var direct = href is null ? alias with { Fragment = anchor }
            : isOutside ? alias with { Target = Outside(href) }
            : alias with { Target = href.Name, Fragment = href.IsOpaque ? null : href.Fragment };

        // A key without a target stands for text, which its definition holds.
        if (href is null) links.Anchors.TryAdd(anchor, element);
        else if (direct.Target != href.Name) Refer(direct.Target!, 0, href.Name);

        if (tree.Value(element, "@keyref") is not { } other)
        {
            links.AddAlias(direct);
            return;
        }

        // If the other key is undefined, that is reported here, and the uses of this one fall back on what else it has.
        var choice = $"the key '{other}' of {scope}";
        links.AddAlias(alias with { Target = choice });
        links.AddAlias(new Alias(choice) { Target = Visible(scope), Fragment = other });
        links.AddAlias(direct with { Name = choice, Rank = element, Key = null });
    }

    /// <summary>The target that this map has given a key so far, so that a topic which is placed by key gets its scope.</summary>
    private DitaAddress? FindEarlier(int element, string scope, string key)
    {
        for (var outer = scope; outer is not null; outer = _outerScopes.GetValueOrDefault(outer))
        {
            if (_defined.TryGetValue((outer, key), out var href)) return href;
        }

        // Some topic that another map names is used in this scope. Which one is unknown, so all round it may see its keys.
        if (scope != links.Name && tree.NameOf(element) is not ("keyword" or "ph" or "term" or "keydef"))
        {
            Refer(Defined(_outerScopes[scope]), LevelCount + links.Tree.Count + element, Defined(scope));
        }
        return null;
    }
}
