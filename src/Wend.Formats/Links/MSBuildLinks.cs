using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>A project's references to other projects. They are lists of paths with either slash, and no URIs.</summary>
internal static class MSBuildLinks
{
    /// <summary>Properties, items, metadata and wildcards, which only a build can expand.</summary>
    private static readonly string[] Marks = ["$(", "@(", "%(", "*", "?"];

    public static void Declare(LinkSet links, XmlTree tree)
    {
        if (tree.NameOf(tree.Root) != "Project") return;

        // In an imported file, a path is relative to whichever project imports it.
        var isImported = Path.GetExtension(links.Name).ToLowerInvariant() is ".props" or ".targets";
        foreach (var reference in tree.Where(label => label.Local == "ProjectReference"))
        {
            var holder = tree.Attribute(reference, "@Include");
            if (holder == XmlTree.None) continue;
            links.Claim(holder);
            foreach (var path in tree.TextOf(holder).Split(';', StringSplitOptions.TrimEntries).Where(path => path != ""))
            {
                var isUnknown = isImported || Marks.Any(path.Contains);
                var uri = path.Replace('\\', '/').Replace("#", "%23").Replace("?", "%3F");
                links.Add(holder, links.Base.Resolve(uri), fragment: null, isUnknown ? LinkRule.NotJudged : null);
            }
        }
    }
}
