using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>The links and folder indexes that the user declares, with <c>--link-at</c> and <c>--index</c>.</summary>
internal static class DeclaredLinks
{
    private static readonly LinkRule AnyFolder = new() { Leniency = Leniency.FolderSuffices };

    /// <exception cref="ProblemException">One of them is malformed.</exception>
    public static void Check(IReadOnlyList<string> places, IReadOnlyList<string> indexNames)
    {
        foreach (var place in places) LinkPlace.Parse(place);
        if (indexNames.FirstOrDefault(name => name is "" or "." or ".." || name.Contains('/')) is { } bad)
        {
            throw ProblemException.BadInput($"an index is the name of a file, without a folder, and '{bad}' is none");
        }
    }

    public static void Declare(LinkSet links)
    {
        var (origin, options) = (links.Context.Origin, links.Context.Options);
        if (options is { LinkPlaces.Count: 0, IndexNames.Count: 0 }) return;
        foreach (var alias in FolderAliases(origin.Name, options)) links.AddAlias(alias);

        var places = options.LinkPlaces.Select(LinkPlace.Parse).Where(place => place.Fits(origin));
        foreach (var (holder, text) in places.SelectMany(place => links.Tree.TextsAt(place.Labels)))
        {
            if (links.IsClaimed(holder)) continue;
            links.Claim(holder);

            // Unless the user says which file a folder means, the folder itself is all that can be asked for.
            var rule = FilePaths.HasVariable(text) || FilePaths.IsSshAddress(text) ? LinkRule.NotJudged
                : options.IndexNames.Count == 0 ? AnyFolder
                : null;
            links.AddUri(holder, text, rule: rule);
        }
    }

    /// <summary>The names of an index's folder. They follow from its name, so a bare file has them too.</summary>
    public static Alias[] FolderAliases(string name, ReadOptions options)
    {
        if (options.IndexNames.Count == 0) return [];
        var rank = options.IndexNames.ToList().IndexOf(FilePaths.FileNameOf(name));
        if (rank < 0) return [];
        var folder = FilePaths.FolderOf(name);
        return folder == NameAliases.TopFolder ? [new(folder, rank)] : [new(folder, rank), new(folder + "/", rank)];
    }
}
