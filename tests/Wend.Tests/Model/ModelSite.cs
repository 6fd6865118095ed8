using CsCheck;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Documents;

namespace Wend.Tests.Model;

/// <param name="Name">A source's name.</param>
/// <param name="Fragment">What is looked up in it.</param>
internal sealed record ModelPlace(string Name, string? Fragment);

/// <summary>
/// A page with a link on each line, some anchors, and aliases of any kind, as no one convention would declare them.
/// </summary>
internal sealed record ModelPage(string Name, ModelPlace[] Links, string[] Anchors, Alias[] Aliases)
{
    private static readonly string[] Sources = ["a.html", "b.html", "c.html", "a/index.html", "b/index.htm", "x.html"];
    private static readonly Gen<string> Target = Generators.AnyOf([.. Sources, "a", "a/", "b", "b/", "x", "y", "z"]);
    private static readonly Gen<string?> Fragment = Generators.AnyOf("", "", "p", "q").Select(text => text == "" ? null : text);

    private static readonly Gen<Alias> AnyAlias = Gen.Select(
        Generators.AnyOf("a", "b.html", "x", "y", "y", "z", "z"), Gen.Int[0, 2], Target, Gen.Int[0, 5],
        (name, rank, target, kind) => kind switch
        {
            0 => new Alias(name, rank) { Target = target },
            1 => new Alias(name, rank) { Target = target, Key = "p" },
            2 => new Alias(name, rank) { IsForOwnAnchors = true },
            3 => new Alias(name, rank) { Fragment = "q" },
            _ => new Alias(name, rank),
        });

    /// <summary>A source's name, with its new page or with none.</summary>
    public static Gen<(string Name, ModelPage? Page)> Change { get; } = Gen.Select(
        Generators.AnyOf(Sources), Gen.Select(Target, Fragment, (name, fragment) => new ModelPlace(name, fragment)).Array[0, 4],
        Generators.AnyOf("p", "q").Array[0, 2], AnyAlias.Array[0, 2], Gen.Int[0, 2],
        (name, links, anchors, aliases, kind) =>
            (name, kind == 0 ? null : new ModelPage(name, links, [.. anchors.Distinct()], [.. aliases.Distinct()])));

    public SourceChange Read()
    {
        var text = string.Concat(Links.Select(link => $"<a href='/{link.Name}#{link.Fragment}'></a>\n"))
            + string.Concat(Anchors.Select(anchor => $"<p id={anchor}>{Name} {anchor}</p>"));
        using var bytes = new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text));
        var document = (Document)SourceReader.Read(bytes, new SourceOrigin(Name), ReadOptions.Default, _ => { }).Content;
        return new SourceChange(Name, document.With(document.AllLinks with { Aliases = Aliases }), new SourceEntry("html", 0));
    }
}

/// <summary>Follows a link by looking through every page, with nothing remembered.</summary>
internal sealed class ModelSite(IReadOnlyDictionary<string, ModelPage> pages)
{
    private const int RankOfNames = 100;

    /// <summary>The places that a link could lead to, and whether it met a circle on the way.</summary>
    public (HashSet<ModelPlace> Found, bool IsCircular) Follow(ModelPlace link)
    {
        var isCircular = false;
        return (Follow(link, [], ref isCircular).Found, isCircular);
    }

    public bool Has(ModelPlace place) => place.Fragment is null || pages[place.Name].Anchors.Contains(place.Fragment);

    private (HashSet<ModelPlace> Found, bool IsFinal) Follow(ModelPlace link, ModelPlace[] route, ref bool isCircular)
    {
        if (pages.ContainsKey(link.Name)) return ([link], true);
        if (route.Contains(link))
        {
            isCircular = true;
            return ([], false);
        }
        foreach (var rank in AliasesFor(link).GroupBy(declared => declared.Alias.Rank).OrderBy(rank => rank.Key))
        {
            var (found, isFinal) = (new HashSet<ModelPlace>(), false);
            foreach (var (alias, page) in rank)
            {
                var inner = Alias.Within(alias.Fragment, alias.Key is null ? link.Fragment : null);
                var further = alias.Target is null
                    ? ([new ModelPlace(page.Name, inner)], true)
                    : Follow(new ModelPlace(alias.Target, inner), [.. route, link], ref isCircular);
                found.UnionWith(further.Found);
                isFinal |= further.IsFinal || alias.Key is not null;
            }
            if (isFinal) return (found, true);
        }
        return ([], false);
    }

    private IEnumerable<(Alias Alias, ModelPage Page)> AliasesFor(ModelPlace link)
    {
        string[] files = link.Name.EndsWith('/')
            ? [link.Name + "index.html", link.Name + "index.htm"]
            : [link.Name + ".html", link.Name + "/index.html", link.Name + "/index.htm"];
        var implied = files.Index().Where(file => pages.ContainsKey(file.Item))
            .Select(file => (new Alias(link.Name, RankOfNames + file.Index), pages[file.Item]));
        var declared =
            from page in pages.Values
            from alias in page.Aliases
            where alias.Name == link.Name && (alias.Key is null || alias.Key == link.Fragment)
            where !alias.IsForOwnAnchors || page.Anchors.Contains(link.Fragment)
            select (alias, page);
        return declared.Concat(implied);
    }
}
