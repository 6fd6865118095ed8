using System.Text.RegularExpressions;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>
/// The files and folders that a kustomization names. It is an alias of its folder for other kustomizations only, so a page's
/// link to that folder still finds the README.
/// </summary>
internal static partial class KustomizeLinks
{
    /// <summary>The one name that has no extension to tell its format.</summary>
    public const string BareFileName = "Kustomization";

    private const string FolderScope = "kustomization";

    private static readonly string[] FileNames = ["kustomization.yaml", "kustomization.yml", BareFileName];

    private static readonly string[] FilesOrFolders =
        ["resources", "bases", "components", "generators", "transformers", "validators"];

    private static readonly string[] Files =
    [
        "patches", "patches.path", "patchesStrategicMerge", "patchesJson6902.path", "replacements.path",
        "crds", "configurations", "openapi.path", "helmCharts.valuesFile", "helmCharts.additionalValuesFiles",
        "configMapGenerator.envs", "configMapGenerator.env", "secretGenerator.envs", "secretGenerator.env",
    ];

    // Each as FILE or KEY=FILE.
    private static readonly string[] KeyedFiles = ["configMapGenerator.files", "secretGenerator.files"];

    public static void Declare(LinkSet links)
    {
        if (links.Tree.Model != DocumentModel.Data || !FileNames.Contains(FilePaths.FileNameOf(links.Name))) return;

        // All three names have one rank, since Kustomize refuses a folder that has two of them.
        links.AddAlias(new Alias(Alias.Scope(FolderScope, FilePaths.FolderOf(links.Name))));
        foreach (var (holder, path) in PathsAt(links, FilesOrFolders)) Add(links, holder, path, mayBeFolder: true);
        foreach (var (holder, path) in PathsAt(links, Files)) Add(links, holder, path, mayBeFolder: false);
        foreach (var (holder, entry) in PathsAt(links, KeyedFiles))
        {
            Add(links, holder, entry[(entry.IndexOf('=') + 1)..], mayBeFolder: false);
        }
    }

    private static IEnumerable<(int Holder, string Path)> PathsAt(LinkSet links, string[] places) =>
        places.SelectMany(place => links.Tree.TextsAt(place.Split('.'))).Where(found => !IsInlineYaml(found.Text));

    private static bool IsInlineYaml(string text) =>
        text.Contains('\n') || text.Contains(": ", StringComparison.Ordinal) || text.StartsWith("{\"", StringComparison.Ordinal);

    private static void Add(LinkSet links, int holder, string path, bool mayBeFolder)
    {
        links.Claim(holder);
        if (FilePaths.IsAbsolute(path) || FilePaths.IsSshAddress(path))
        {
            links.Add(holder, path, null, LinkRule.NotJudged);
            return;
        }

        var target = FilePaths.Resolve(links, path);
        var isUnknown = FilePaths.HasVariable(path) || path.Contains('*') || (mayBeFolder && RepositoryAddress().IsMatch(path));
        links.Add(holder, target, null, new LinkRule
        {
            FirstChoice = mayBeFolder ? Alias.Scope(FolderScope, target) : null,
            Leniency = isUnknown ? Leniency.NotJudged : Leniency.None,
        });
    }

    // Kustomize takes github.com/owner/repository for a URL. A folder may be named like a host, so it is still looked for.
    [GeneratedRegex(@"\A([\w-]+\.)+(com|org|net|io|dev)[/:][^/]+/|\?(ref|version)=|\.git(/|\z)", RegexOptions.NonBacktracking)]
    private static partial Regex RepositoryAddress();
}
