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
            4 => new Alias(name, Alias.ContextRank),
            _ => new Alias(name, rank),
        });

    /// <summary>A source's name, with its new page or with none.</summary>
    public static Gen<(string Name, ModelPage? Page)> Change { get; } = Gen.Select(
        Generators.AnyOf(Sources), Gen.Select(Target, Fragment, (name, fragment) => new ModelPlace(name, fragment)).Array[0, 4],
        Generators.AnyOf("p", "q").Array[0, 2], AnyAlias.Array[0, 2], Gen.Int[0, 6],
        (name, links, anchors, aliases, kind) => (name, kind switch
        {
            < 2 => null,
            2 when links is [var first, ..] => Forwarding(name, first.Name),
            _ => new ModelPage(name, links, [.. anchors.Distinct()], [.. aliases.Distinct()]),
        }));

    /// <summary>Whether it is a redirect, which links pass through.</summary>
    public bool Forwards => Links is [var only] && only.Name == Alias.VacancyFor(Name);

    public SourceChange Read()
    {
        var text = string.Concat(Links.Select(link => $"<a href='/{(Forwards ? Name : link.Name)}#{link.Fragment}'></a>\n"))
            + string.Concat(Anchors.Select(anchor => $"<p id={anchor}>{Name} {anchor}</p>"));
        using var bytes = new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text));
        var document = (Document)SourceReader.Read(bytes, new SourceOrigin(Name), ReadOptions.Default, _ => { }).Content;
        var links = document.AllLinks with { Aliases = Aliases, Targets = Forwards ? [Links[0].Name] : document.LinkTargets };
        return new SourceChange(Name, document.With(links), new SourceEntry("html", 0));
    }

    private static ModelPage Forwarding(string name, string target) => new(
        name, [new ModelPlace(Alias.VacancyFor(name), null)], [],
        [new Alias(name) { Target = target }, new Alias(Alias.VacancyFor(name)) { Target = name }]);
}
