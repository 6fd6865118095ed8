using Wend.Cli.Commands;
using Wend.Client;
using Wend.Cluster.Writing;
using Wend.Formats.Files;
using Wend.Graph;

namespace Wend.Cli;

/// <summary>What a load must do to bring a database up to date with some files.</summary>
/// <param name="Changed">The files to send.</param>
/// <param name="UnchangedCount">The number of the others.</param>
/// <param name="Gone">The sources under the given folders that no longer have a file.</param>
internal sealed record LoadPlan(InspectedFile[] Changed, int UnchangedCount, string[] Gone)
{
    /// <summary>An empty folder that stood for more sources than this is more likely a missing mount than a wish.</summary>
    public const int MostLostToEmptyFolders = 10;

    public bool IsEmpty => Changed.Length + Gone.Length == 0;

    public string Counts(int skipped) => $"{Changed.Length - skipped} loaded, {UnchangedCount} unchanged"
        + (Gone.Length > 0 ? $", {Gone.Length} deleted" : "")
        + (skipped > 0 ? $", {skipped} skipped" : "");

    /// <summary>What the names of all the sources that matter to a plan start with.</summary>
    public static string PrefixOf(FileSet found)
    {
        var shared = found.Files.Select(file => file.Origin.Name).Concat(found.Roots).Concat(found.Split).DefaultIfEmpty("")
            .Aggregate((one, other) => one[..one.AsSpan().CommonPrefixLength(other)]);
        return string.Concat(shared.TakeWhile(character => !char.IsSurrogate(character)));
    }

    public static LoadPlan Of(InspectedFile[] files, List<SourceInfo> stored, Func<string, bool> mayDelete, UnreadFiles unread)
    {
        // A folder's files of rules are not programs, so a folder neither replaces nor deletes one.
        HashSet<string> programs =
            [.. stored.Where(source => source.Format == RulesCommand.FormatName).Select(source => source.Name)];
        files = Array.FindAll(files, file => !(file.File.Origin.MayBeBare && programs.Contains(file.Name)));

        var tags = stored.ToDictionary(source => source.Name, source => UnreadTargets.TagIfCurrent(source.Tag, unread.Has));
        var changed = Array.FindAll(files, file => file.Tag.Length == 0 || tags.GetValueOrDefault(file.Name) != file.Tag);
        var gone = tags.Keys.Except(programs).Except(files.Select(file => file.Name)).Where(mayDelete);
        return new(changed, files.Length - changed.Length, [.. gone]);
    }

    // A folder given as "." has the empty root, under which no URL, absolute path or parent folder lies.
    public static bool IsUnder(string name, string root) => root.Length > 0
        ? name.StartsWith(root, StringComparison.Ordinal)
        : !name.StartsWith('/') && !name.StartsWith("../", StringComparison.Ordinal) && SourceName.OriginLength(name) == 0;

    /// <summary>Whether a source lies under a given folder, is wanted, and has no file, not even a hidden one.</summary>
    public static bool IsSynced(string name, FileSet found, FileChoices choices) => IsOfSplitFile(name, found)
        || (found.Roots.Exists(root => IsUnder(name, root) && choices.Wants(name[root.Length..]))
            && found.Unread.PathOfFile(name) is null
            && !IsOrIsRecordOf(name, found.Unsplit));

    /// <summary>Whether a source is a record of a file that has been split, or that whole file as it was loaded before.</summary>
    public static bool IsOfSplitFile(string name, FileSet found) => IsOrIsRecordOf(name, found.Split);

    /// <summary>A complaint if too many sources would go because their folders are empty, and otherwise null.</summary>
    /// <param name="gone">The sources.</param>
    /// <param name="found">The files.</param>
    /// <param name="option">The option that would delete them.</param>
    public static string? ObstacleToDeleting(string[] gone, FileSet found, string option)
    {
        var emptied = found.EmptyFolders.FindAll(folder => gone.Any(name => IsUnder(name, folder.Root)));
        var lostCount = gone.Count(name => emptied.Exists(folder => IsUnder(name, folder.Root)));
        if (lostCount <= MostLostToEmptyFolders) return null;

        var folders = string.Join(" or ", emptied.Select(folder => folder.Path));
        var missing = emptied.TrueForAll(folder => found.Split.Contains(folder.Path)) ? "record" : "file";
        return $"there is no {missing} in {folders}, so {option} would delete {lostCount} sources; add --force if that is meant";
    }

    private static bool IsOrIsRecordOf(string name, HashSet<string> files) => files.Count > 0
        && (files.Contains(name) || LoadedFolders.Around(name).Any(folder => files.Contains(folder.TrimEnd('/'))));
}
