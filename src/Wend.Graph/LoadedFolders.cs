using System.Collections.Immutable;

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

    public LoadedFolders After(IEnumerable<(SourceEntry? Old, SourceEntry? New)> changes)
    {
        var next = byFolder;
        foreach (var (old, now) in changes)
        {
            if (old is not null && now is not null && old.Rules.LinksAlike(now.Rules)) continue;
            if (old is { Rules.IsOfFolder: true }) next = Counted(next, old.Rules, -1);
            if (now is { Rules.IsOfFolder: true }) next = Counted(next, now.Rules, 1);
        }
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
