using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>The modules and the parent of a <c>pom.xml</c>. Each is a file, or a folder that stands for its own POM.</summary>
internal static class MavenLinks
{
    private const string FileName = "pom.xml";

    // Maven 4 calls modules subprojects.
    private static readonly string[] Places =
    [
        "project.parent.relativePath",
        "project.modules.module", "project.profiles.profile.modules.module",
        "project.subprojects.subproject", "project.profiles.profile.subprojects.subproject",
    ];

    public static void Declare(LinkSet links)
    {
        if (links.Tree.Model != DocumentModel.Markup || FilePaths.FileNameOf(links.Name) != FileName) return;
        foreach (var (holder, path) in Places.SelectMany(place => links.Tree.TextsAt(place.Split('.'))))
        {
            links.Claim(holder);
            Add(links, holder, path);
        }
    }

    private static void Add(LinkSet links, int holder, string path)
    {
        if (FilePaths.IsAbsolute(path))
        {
            links.Add(holder, path, null, LinkRule.NotJudged);
            return;
        }

        // Resource filtering writes its variables as @name@.
        var rule = FilePaths.HasVariable(path) || path.AsSpan().Count('@') > 1 ? LinkRule.NotJudged : LinkRule.Usual;
        var target = FilePaths.Resolve(links, path);
        var inFolder = FilePaths.In(target, FileName);

        // A folder may be named like a file, as org.example.xml is.
        var mayBeFile = Path.GetExtension(target) is ".xml" or ".pom";
        if (FilePaths.FileNameOf(target) == FileName) links.Add(holder, target, null, rule);
        else if (mayBeFile) links.Add(holder, target, null, rule with { FirstChoice = inFolder });
        else links.Add(holder, inFolder, null, rule);
    }
}
