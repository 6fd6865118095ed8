using System.Text.RegularExpressions;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>What GitHub and its like make of a link in Markdown, beyond what a browser does.</summary>
internal static partial class MarkdownLinks
{
    /// <summary>GitHub puts this before each id, and takes a fragment with or without it.</summary>
    private const string IdPrefix = "user-content-";

    /// <summary>Adds the spelling that <see cref="AsHostsTake"/> gives to fragments.</summary>
    public static void AddAnchors(LinkSet links)
    {
        foreach (var (id, node) in links.Anchors.ToList()) links.Anchors.TryAdd(Folded(id), node);
        var isReadme = Path.GetFileNameWithoutExtension(links.Name).Equals("readme", StringComparison.OrdinalIgnoreCase);
        if (isReadme) links.Anchors.TryAdd("readme", 0);
    }

    public static WebUrl AsHostsTake(WebUrl url, string target, LinkSet links)
    {
        var leniency = url.Leniency | Leniency.FolderSuffices;
        if (IsExpression(url) || IsPageOfHost(url, target, links)) leniency |= Leniency.NotJudged;
        if (url.Fragment is not { } fragment) return url with { Leniency = leniency };

        if (Lines().IsMatch(fragment)) leniency |= Leniency.AnyFragment;
        var folds = target == links.Name
            ? !links.Anchors.ContainsKey(fragment) && links.Anchors.ContainsKey(Folded(fragment))
            : FormatDetection.FromName(target) == Format.Markdown;
        return url with { Fragment = folds ? Folded(fragment) : fragment, Leniency = leniency };
    }

    private static string Folded(string id) =>
        (id.StartsWith(IdPrefix, StringComparison.Ordinal) ? id[IdPrefix.Length..] : id).ToLowerInvariant();

    // Markdown's HTML has the marks of a template escaped, and MDX puts code in single braces.
    private static bool IsExpression(WebUrl url) =>
        url.Reference.StartsWith('{') || WebUrl.IsTemplate(Uri.UnescapeDataString(url.Reference) + url.Fragment);

    // A file is shown two levels below its repository's own pages, so "../../issues" is one of those.
    private static bool IsPageOfHost(WebUrl url, string target, LinkSet links) =>
        HostPage().IsMatch(url.Reference)
            && (target.StartsWith("../", StringComparison.Ordinal)
                || !target.StartsWith(links.Context.Origin.Root, StringComparison.Ordinal));

    [GeneratedRegex(@"\AL[0-9]+(C[0-9]+)?(-L?[0-9]+(C[0-9]+)?)?\z")]
    private static partial Regex Lines();

    [GeneratedRegex(
        @"\A(\./)?(\.\./){2,}(-|actions|blob|commits?|compare|discussions|graphs|issues|labels|milestones|projects|pulls?|raw"
        + @"|releases|security|tags|tree|wiki)([/?]|\z)")]
    private static partial Regex HostPage();
}
