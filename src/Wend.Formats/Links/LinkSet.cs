using System.Buffers;
using System.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>
/// Takes the links, anchors and aliases of a tree that has been read. This is all that a convention can do: the engine resolves
/// them without knowing whose they are.
/// </summary>
/// <param name="tree">The document, as yet without links.</param>
/// <param name="context">Its name and the load's options.</param>
/// <param name="anchors">The ids that the reader has found.</param>
/// <param name="usualBase">What links are relative to, unless a convention says otherwise.</param>
/// <param name="usualHolders">The nodes that hold links by the usual rules, in order.</param>
internal sealed class LinkSet(
    Document tree,
    ReadContext context,
    Dictionary<string, int> anchors,
    LinkResolver usualBase,
    IReadOnlyList<(int Holder, LinkRole Role)> usualHolders)
{
    private readonly List<Link> _links = [];
    private readonly OrderedDictionary<(string Name, LinkRule Rule), bool> _targets = [];
    private readonly List<Alias> _aliases = [];
    private readonly HashSet<int> _claimed = [];
    private readonly ArrayBufferWriter<char> _value = new();
    private readonly Expansion _expansion = Expansion.Current;

    // A site has too many links to resolve each, or to make a string of it.
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _usualTargets =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    public Document Tree => tree;

    public ReadContext Context => context;

    public string Name => context.Origin.Name;

    public LinkResolver Base => usualBase;

    public IReadOnlyList<(int Holder, LinkRole Role)> UsualHolders => usualHolders;

    /// <summary>The first anchor of a name counts.</summary>
    public Dictionary<string, int> Anchors => anchors;

    /// <summary>Keeps the usual rules, which go by the names of attributes and members, from making links of a node.</summary>
    public void Claim(int holder) => _claimed.Add(holder);

    public bool IsClaimed(int holder) => _claimed.Count > 0 && _claimed.Contains(holder);

    /// <summary>A leaf's text, good until the next call.</summary>
    public ReadOnlySpan<char> ValueOf(int leaf)
    {
        var text = tree.OwnText(leaf);
        var room = _value.GetSpan(text.Length);
        return room[..Encoding.UTF8.GetChars(text, room)];
    }

    /// <summary>Adds a link whose target is resolved already.</summary>
    public void Add(int holder, string target, string? fragment, LinkRule? rule = null) =>
        _links.Add(new Link(holder, NumberOf(target, rule ?? LinkRule.Usual), fragment));

    /// <summary>Adds a link as it is written.</summary>
    public void AddUri(int holder, ReadOnlySpan<char> written, LinkResolver? ownBase = null, LinkRule? rule = null)
    {
        var uri = UriText.Clean(written);
        if (UriText.IsInline(uri)) return;
        var path = UriText.Split(uri, out var fragment);
        if (ownBase is not null || rule is not null)
        {
            Add(holder, (ownBase ?? usualBase).Resolve(path.ToString()), fragment, rule);
            return;
        }
        if (!_usualTargets.TryGetValue(path, out var target))
        {
            var key = path.ToString();
            _usualTargets.Dictionary[key] = target = NumberOf(usualBase.Resolve(key), LinkRule.Usual);
        }
        _links.Add(new Link(holder, target, fragment));
    }

    public void AddAlias(Alias alias)
    {
        _expansion.ChargeName(alias.Name.Length + (alias.Target?.Length ?? 0) + (alias.Fragment?.Length ?? 0));
        _aliases.Add(alias);
    }

    public Document Build()
    {
        if (_links.Count > NodeId.MaxLinks) throw DocumentBuilder.TooLarge($"{NodeId.MaxLinks:N0} links");
        var isInOrder = Enumerable.Range(1, Math.Max(0, _links.Count - 1)).All(at => _links[at - 1].Holder <= _links[at].Holder);
        var hasRules = _targets.Keys.Any(target => target.Rule != LinkRule.Usual);
        return tree.With(new DocumentLinks(
            isInOrder ? [.. _links] : [.. _links.OrderBy(link => link.Holder)],
            [.. _targets.Keys.Select(target => target.Name)],
            hasRules ? [.. _targets.Keys.Select(target => target.Rule)] : [],
            [.. _aliases.Distinct()],
            anchors));
    }

    private int NumberOf(string target, LinkRule rule)
    {
        var name = context.Origin.Redirects?.GetValueOrDefault(target) ?? target;
        if (usualBase.LeavesBase(name)) rule = rule with { Leniency = rule.Leniency | Leniency.NotJudged };
        _expansion.ChargeName(name.Length + (rule.FirstChoice?.Length ?? 0));
        _targets.TryAdd((name, rule), true, out var number);
        return number;
    }
}
