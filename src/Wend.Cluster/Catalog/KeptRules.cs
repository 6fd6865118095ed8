using System.Text;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Cluster.Catalog;

/// <summary>Asks for the rules of those of some sources that belong to a loaded folder, and of the folders around all.</summary>
internal sealed record FindRules(string[] Names) : WorkRequest<RulesFound>;

internal sealed record SourceRules(string Name, ReadRules Rules);

internal sealed record RulesFound(SourceRules[] Sources, FolderRules[] Folders) : WorkReply;

/// <summary>
/// The options that shape links belong to the loaded folder. A source that is put without a root keeps those that it had, and a
/// new one gets those by which most of the innermost folder around it was read.
/// </summary>
internal static class KeptRules
{
    public static RulesFound Find(Partition[] partitions, string[] names)
    {
        var sources =
            from name in names
            let utf8 = Encoding.UTF8.GetBytes(name)
            from partition in partitions
            where partition.Layout.SiteOfName(utf8) == partition.Site
            let slot = partition.SourceNames.Find(utf8)
            let rules = slot >= 0 ? partition.RulesOf(partition.Layout.IdOf(partition.Site, slot)) : null
            where rules is { IsOfFolder: true }
            select new SourceRules(name, rules);
        var folders = names.SelectMany(LoadedFolders.Around).Distinct()
            .SelectMany(folder => partitions.SelectMany(partition => partition.Folders.Of(folder)));
        return new RulesFound([.. sources], [.. folders]);
    }

    /// <summary>By name, for those that have any.</summary>
    public static Dictionary<string, ReadRules> Choose(string[] names, IReadOnlyList<RulesFound> found)
    {
        var chosen = found.SelectMany(part => part.Sources).ToDictionary(source => source.Name, source => source.Rules);
        var byFolder = found.SelectMany(part => part.Folders).GroupBy(group => group.Rules.Folder)
            .ToDictionary(folder => folder.Key, Commonest);
        foreach (var name in names)
        {
            var folder = LoadedFolders.Around(name).FirstOrDefault(byFolder.ContainsKey);
            if (folder is not null) chosen.TryAdd(name, byFolder[folder]);
        }
        return chosen;
    }

    // A tie is settled by the text, so that the choice does not depend on how sources are spread over sites.
    private static ReadRules Commonest(IEnumerable<FolderRules> groups) => groups
        .GroupBy(group => Spell(group.Rules))
        .OrderByDescending(alike => alike.Sum(group => group.SourceCount))
        .ThenBy(alike => alike.Key, StringComparer.Ordinal)
        .First().First().Rules;

    private static string Spell(ReadRules rules) => string.Join(
        '\0',
        [
            $"{rules.IsStrict} {rules.Root}",
            .. rules.LinkNames, "", .. rules.IdrefNames, "", .. rules.IdNames, "", .. rules.LinkPlaces, "", .. rules.IndexNames,
        ]);
}
