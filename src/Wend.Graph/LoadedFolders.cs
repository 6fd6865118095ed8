using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Wend.Graph;

/// <summary>Some sources of a loaded folder that were read by the same rules.</summary>
internal sealed record FolderRules(ReadRules Rules, int SourceCount);

/// <summary>
/// The rules by which one site's share of each loaded folder was read, so that a new source can get them without a search.
/// It follows from the entries alone, so it is the same after a restart or a restore.
/// </summary>
internal sealed class LoadedFolders(ImmutableDictionary<string, ImmutableList<FolderRules>> byFolder)
{
    public static LoadedFolders Empty { get; } = new([]);

    /// <summary>The folders that a name lies in, innermost first. The current folder, whose name is empty, may be last.</summary>
    public static IEnumerable<string> Around(string name)
    {
        for (var end = name.Length - 1; end >= 0; end--)
        {
            if (name[end] == '/') yield return name[..(end + 1)];
        }
        var isRelative = !name.StartsWith('/') && !name.StartsWith("../", StringComparison.Ordinal);
        if (isRelative && SourceName.OriginLength(name) == 0) yield return "";
    }

    public IEnumerable<FolderRules> Of(string folder) => byFolder.GetValueOrDefault(folder, []);

    public IEnumerable<FolderRules> All => byFolder.Values.SelectMany(groups => groups);

    /// <param name="changes">The rules of some sources before and after, or null where there was or is none.</param>
    public LoadedFolders After(IEnumerable<(ReadRules? Old, ReadRules? New)> changes)
    {
        // The sources of a segment share their rules' objects.
        Dictionary<ReadRules, int> counts = new(ReferenceEqualityComparer.Instance);
        foreach (var (old, now) in changes)
        {
            if (old is not null && now is not null && old.LinksAlike(now)) continue;
            if (old is { IsOfFolder: true }) CollectionsMarshal.GetValueRefOrAddDefault(counts, old, out _)--;
            if (now is { IsOfFolder: true }) CollectionsMarshal.GetValueRefOrAddDefault(counts, now, out _)++;
        }
        return With(counts.OrderByDescending(count => count.Value).Select(count => new FolderRules(count.Key, count.Value)));
    }

    /// <summary>With more sources, or fewer where a count is negative.</summary>
    public LoadedFolders With(IEnumerable<FolderRules> more)
    {
        var next = more.Aggregate(byFolder, (folders, group) => Counted(folders, group.Rules, group.SourceCount));
        return next == byFolder ? this : new(next);
    }

    private static ImmutableDictionary<string, ImmutableList<FolderRules>> Counted(
        ImmutableDictionary<string, ImmutableList<FolderRules>> folders, ReadRules rules, int change)
    {
        var groups = folders.GetValueOrDefault(rules.Folder, []);
        var at = groups.FindIndex(group => group.Rules.LinksAlike(rules));
        var count = change + (at < 0 ? 0 : groups[at].SourceCount);
        if (at >= 0) groups = groups.RemoveAt(at);
        if (count > 0) groups = groups.Add(new(rules, count));
        return groups.IsEmpty ? folders.Remove(rules.Folder) : folders.SetItem(rules.Folder, groups);
    }
}
