using Wend.Client;

namespace Wend.Cli.Git;

/// <summary>Loads a folder as each of some commits has it, as <c>--sync</c> would have done at their times.</summary>
/// <param name="given">Reads the files.</param>
/// <param name="database">Takes the versions.</param>
/// <param name="mostFiles">As for a <see cref="LongLoad"/>.</param>
internal sealed class GitReplay(FileLoad given, IWendDatabase database, int? mostFiles)
{
    // The files that did not parse, which are not tried again until they change.
    private readonly HashSet<(string Name, string Tag)> _skipped = [];

    /// <summary>Whether to have all history kept, if none is.</summary>
    public bool BeginsHistory { get; init; }

    public async Task RunAsync(string folder, List<GitCommit> commits, CancellationToken cancellation)
    {
        // The past cannot be mended, so a file that does not parse must not stop it.
        var load = given with { SkipsInvalid = true, Choices = given.Choices with { Prefix = given.Choices.RootOf(folder) } };
        var time = await LastTimeAsync(cancellation);
        using var checkout = new GitCheckout(new GitFolder(folder), given.Terminal.Warn);
        var versionCount = 0;
        foreach (var commit in commits)
        {
            await checkout.MoveToAsync(commit, cancellation);
            time = commit.Time > time ? commit.Time : time;
            if (await SyncAsync(load, checkout.Folder, time, cancellation) is not { } done) continue;

            given.Terminal.Print($"version {done.Version}: commit {commit.Id[..10]}, {done.Counts}");
            versionCount++;
        }
        if (versionCount == 0) given.Terminal.Print($"nothing to do: none of {commits.Count} commits changes a source");
    }

    private async Task<DateTimeOffset> LastTimeAsync(CancellationToken cancellation)
    {
        async Task<DateTimeOffset> ReadAsync() =>
            (await database.LogAsync(null, cancellation).FirstOrDefaultAsync(cancellation))?.Time ?? DateTimeOffset.MinValue;

        try
        {
            return await ReadAsync();
        }
        catch (WendException none) when (none.Error == WendError.BadInput && BeginsHistory)
        {
            await database.KeepHistoryAsync(HistoryLength.All, cancellation);
            return await ReadAsync();
        }
    }

    private async Task<(long Version, string Counts)?> SyncAsync(
        FileLoad load, string folder, DateTimeOffset time, CancellationToken cancellation)
    {
        using var found = load.Find([folder]);
        load = load.For(found);
        var files = await load.InspectAsync(found.Files, withTags: true, cancellation);
        var stored = await database.ListAsync(LoadPlan.PrefixOf(found), cancellation).ToListAsync(cancellation);
        var plan = LoadPlan.Of(files, stored, name => LoadPlan.IsSynced(name, found, load.Choices), found.Unread);
        plan = plan with { Changed = Array.FindAll(plan.Changed, file => !_skipped.Contains((file.Name, file.Tag))) };
        if (plan.IsEmpty) return null;

        var result = await new LongLoad(load, mostFiles).WriteAsync(
            batch => database.WriteAsync(batch with { Time = time }, null, cancellation), plan.Changed, plan.Gone, cancellation);
        _skipped.UnionWith(plan.Changed.IntersectBy(result.Skipped, file => file.Name).Select(file => (file.Name, file.Tag)));
        return (result.Version, plan.Counts(result.Skipped.Count));
    }
}
