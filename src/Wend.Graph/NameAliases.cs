namespace Wend.Graph;

/// <summary>
/// The aliases that follow from a source's name alone, as web servers and Markdown's hosts give them. They are not stored, so
/// they hold for whatever any release has stored.
/// </summary>
internal static class NameAliases
{
    /// <summary>Above the ranks of the aliases that readers declare.</summary>
    private const int FirstRank = 1 << 20;

    /// <summary>The top folder, whose name is empty.</summary>
    public const string TopFolder = "./";

    // In order of rank: a link with the one ending finds the source that has the other in its place.
    private static readonly (string Link, string Source)[] Endings =
    [
        ("", ".html"), ("", "/index.html"), ("/", "/index.html"), ("", "/index.htm"), ("/", "/index.htm"),
        ("", ".md"), (".html", ".md"), ("", ".markdown"), (".html", ".markdown"), ("", ".mdx"), (".html", ".mdx"),
        ("", "/README.md"), ("/", "/README.md"), ("", "/index.md"), ("/", "/index.md"),
        ("", "/readme.md"), ("/", "/readme.md"), ("", "/index.mdx"), ("/", "/index.mdx"),
    ];

    /// <summary>The sources that a name may stand for. Only one of them also holds for a source that is strict.</summary>
    public static IEnumerable<(string Source, int Rank, bool IsStrict)> SourcesFor(string name)
    {
        for (var position = 0; position < Endings.Length; position++)
        {
            var (link, source) = Endings[position];
            if (!name.EndsWith(link, StringComparison.Ordinal) || (link == "" && name.EndsWith('/'))) continue;
            var candidate = name[..^link.Length] + source;
            var isStrict = (link, source) is ("/", "/index.html");
            yield return (name == TopFolder ? candidate[TopFolder.Length..] : candidate, FirstRank + position, isStrict);
        }
    }

    /// <summary>The inverse of <see cref="SourcesFor"/>, and perhaps a few more.</summary>
    public static IEnumerable<string> NamesOf(string source) =>
        from spelling in (string[])[source, TopFolder + source]
        from ending in Endings
        where spelling.EndsWith(ending.Source, StringComparison.Ordinal)
        select spelling[..^ending.Source.Length] + ending.Link;
}
