using System.Text.RegularExpressions;
using Wend.Formats.Xml;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>
/// Makes one book of the files that XInclude or external entities join. Each file has two scopes: <c>parts</c> finds an id in it
/// or in what it includes, and <c>book</c> climbs to each file that nothing includes, and takes the parts of that. An id that is
/// not in its own file is asked of the file's book.
/// </summary>
internal sealed partial class BookLinks(LinkSet links, XmlTree tree, XmlFacts facts)
{
    /// <summary>
    /// Every site keeps the ids that a part offers, and each reference is looked up twice. So a file of more ids, with no titles
    /// or includes, is taken for data, which is in no book.
    /// </summary>
    private const int MostIdsOfData = 10_000;

    // A file holds a copy of its entities, so their own files come before it.
    private const int EntityRank = 0;
    private const int OwnRank = 1;
    private const int IncludedRank = 2;
    private const int ExcerptRank = 3;

    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _ids =
        links.Anchors.GetAlternateLookup<ReadOnlySpan<char>>();

    // A page's fragments follow the rules of the web.
    private readonly bool _isPage = tree.NameOf(tree.Root) is "html" or "svg";

    // Files may well take excerpts from each other, and a true cycle is reported at its includes.
    // A file that is known to be a part cannot be judged without its book.
    private LinkRule InBook => field ??= new()
    {
        FirstChoice = Book(links.Name),
        Leniency = Leniency.MayCircle | (facts.IsPart ? Leniency.NeedsContext : Leniency.None),
    };

    public void Declare()
    {
        var isData = links.Anchors.Count > MostIdsOfData && !facts.IsPart && facts.Parts is [] && !tree.Has("title", "include");
        if (links.Anchors.Count > 0 && !isData) links.AddAlias(new Alias(Parts(links.Name), OwnRank) { IsForOwnAnchors = true });
        foreach (var (element, part) in facts.Parts)
        {
            Join(part, EntityRank);
            links.Add(element, part, fragment: null);
        }
        foreach (var include in tree.Where(XmlFacts.IsInclude)) AddInclude(include);
        foreach (var holder in tree.Where(label => label.Written == "@fileref"))
        {
            if (!links.IsClaimed(holder)) AddFile(holder);
        }
        if (isData && !tree.HasBases) return;
        foreach (var (holder, role) in links.UsualHolders)
        {
            if (!links.IsClaimed(holder)) AddUsual(holder, role);
        }
    }

    private static string Book(string name) => Alias.Scope("book", name);

    private static string Parts(string name) => Alias.Scope("parts", name);

    /// <summary>The fragment for a pointer, or null if it takes XPath or several tries to follow it.</summary>
    private static string? FragmentOf(string pointer) =>
        !pointer.Contains('(') ? pointer
        : NamePointer().Match(pointer) is { Success: true } match ? match.Groups["id"].Value
        : ElementPointer.Is(pointer) && pointer.AsSpan().Count('(') == 1 ? pointer
        : null;

    [GeneratedRegex("""\A(element\((?<id>[^/()]+)\)|xpointer\(id\(['"](?<id>[^'" ]+)['"]\)\))\z""")]
    private static partial Regex NamePointer();

    private void Join(string part, int rank)
    {
        links.AddAlias(new Alias(Book(part), Alias.ContextRank) { Target = Book(links.Name) });
        links.AddAlias(new Alias(Book(links.Name), Alias.ContextRank + 1) { Target = Parts(links.Name) });
        links.AddAlias(new Alias(Parts(links.Name), rank) { Target = Parts(part) });
    }

    /// <summary>A link that was copied from an entity is judged in the entity's own file, which has the line to mend.</summary>
    private LinkRule RuleAt(int holder, LinkRule rule) =>
        facts.IsCopied(links.Tree, holder) ? rule with { Leniency = rule.Leniency | Leniency.NotJudged } : rule;

    private void AddInclude(int include)
    {
        var (href, pointerNode) = (tree.Attribute(include, "@href"), tree.Attribute(include, "@xpointer"));
        if (href == XmlTree.None && pointerNode == XmlTree.None) return;

        var (target, written) = tree.Resolve(include, tree.Value(include, "@href") ?? "");
        var isXml = tree.Value(include, "@parse") is null or "xml" or "application/xml";
        var pointer = isXml ? tree.Value(include, "@xpointer") ?? written : null;
        var fragment = pointer is null ? null : FragmentOf(pointer);
        var rule = LinkRule.Usual;
        if (isXml && pointer is null or "element(/1)")
        {
            Join(target, IncludedRank);
            rule = Inclusions.Add(links, target);
        }
        else if (isXml)
        {
            if (target != links.Name) Join(target, ExcerptRank + include);

            // A pointer is followed after the target's own includes.
            if (fragment is not null) rule = new LinkRule { FirstChoice = Parts(target), Leniency = Leniency.MayCircle };
        }

        var lenient = rule with { Leniency = rule.Leniency | Leniency.NotJudged };
        var hasFallback = tree.ElementsIn(include).Any(child => tree.NameOf(child) == "fallback");
        var holder = href == XmlTree.None ? pointerNode : href;
        links.Claim(holder);
        links.Add(holder, target, fragment, hasFallback ? lenient : RuleAt(holder, rule));
    }

    // Builds differ on whether a part's images lie beside it or beside its book, so the folders above are tried too.
    private void AddFile(int holder)
    {
        var reference = tree.TextOf(holder);
        links.Claim(holder);
        if (reference == "" || UriText.IsInline(reference)) return;

        var (target, fragment) = tree.Resolve(holder, reference);
        var rule = LinkRule.Usual;
        var mayBePart = tree.NameOf(tree.Root) is not ("book" or "set") && tree.OwnBaseOf(holder) is null;
        if (mayBePart && reference[0] != '/' && SourceName.SchemeLength(reference) == 0)
        {
            var scope = Alias.Scope("fileref", $"{links.Name} {reference}");
            var depth = links.Name.AsSpan().Count('/') - links.Context.Origin.Root.AsSpan().Count('/');
            for (var up = 0; depth > 0 && up <= depth; up++)
            {
                var above = tree.Resolve(holder, string.Concat(Enumerable.Repeat("../", up)) + reference).Name;
                links.AddAlias(new Alias(scope, up) { Target = above });
            }
            if (depth > 0) rule = new LinkRule { FirstChoice = scope };
        }

        // The stylesheet adds an extension that suits its output, and braces are a stylesheet's own.
        if (!Path.HasExtension(target) || reference.Contains('{')) rule = rule with { Leniency = Leniency.NotJudged };
        links.Add(holder, target, fragment, RuleAt(holder, rule));
    }

    /// <summary>Takes over from the usual rules where a link needs the book, another base or another rule.</summary>
    private void AddUsual(int holder, LinkRole role)
    {
        var value = links.ValueOf(holder);
        var needsBook = role.HasFlag(LinkRole.Idrefs) ? !_ids.ContainsKey(value)
            : value is ['#', _, ..] && !_ids.ContainsKey(value[1..]) && !_isPage;
        if (!needsBook && facts.Parts is [] && tree.OwnBaseOf(holder) is null) return;

        links.Claim(holder);
        var words = role.HasFlag(LinkRole.Idrefs) || role.HasFlag(LinkRole.UriPairs) ? LinkCollector.Words(value) : [];
        if (role.HasFlag(LinkRole.Idrefs))
        {
            foreach (var id in words) Add(holder, links.Name, id);
        }
        var references = role.HasFlag(LinkRole.UriPairs) ? words.Chunk(2).Select(pair => pair[^1])
            : role.HasFlag(LinkRole.Uri) ? [tree.TextOf(holder)]
            : [];
        foreach (var reference in references)
        {
            // A fragment that no id could be, such as a route, is left to the rules for URLs.
            if (reference is ['#', var first, ..] && (char.IsLetter(first) || first == '_') && !reference.Contains('('))
            {
                Add(holder, links.Name, tree.Resolve(holder, reference).Fragment!);
                continue;
            }
            var ownBase = reference is ['#', ..] ? null : tree.OwnBaseOf(holder);
            links.AddUri(holder, reference, ownBase, facts.IsCopied(links.Tree, holder) ? LinkRule.NotJudged : null);
        }
    }

    private void Add(int holder, string target, string id) =>
        links.Add(holder, target, id, RuleAt(holder, links.Anchors.ContainsKey(id) ? LinkRule.Usual : InBook));
}
