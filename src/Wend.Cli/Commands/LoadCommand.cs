using System.CommandLine;
using Wend.Cli.Watching;
using Wend.Client;
using Wend.Cluster;
using Wend.Graph;

namespace Wend.Cli.Commands;

internal sealed class LoadCommand : ExampleCommand
{
    private readonly Terminal _terminal;
    private readonly Argument<string[]> _paths =
        new("files")
        {
            Description = "Files, folders and archives to read, or - for standard input",
            Arity = ArgumentArity.OneOrMore,
        };
    private readonly Option<bool> _sync;
    private readonly Option<bool> _watch;
    private readonly Option<bool> _force;
    private readonly Option<bool> _dryRun;
    private readonly Option<int?> _batch;
    private readonly DatabaseOptions _database;
    private readonly FileOptions _files;
    private readonly LimitOptions _limits;

    public LoadCommand(Terminal terminal)
        : base(
            "load",
            "Add or replace sources. Files that have not changed are skipped, so a load that was interrupted carries on.",
            "wend load site                                               keep it in the database ./.wend",
            "wend load site --sync --server http://127.0.0.1:7700         also delete what is gone",
            "wend load orders.jsonl --key id                              each line a source, so only changed ones are written",
            "wend load site --watch --server http://127.0.0.1:7700        and go on doing so, as files are saved")
    {
        _terminal = terminal;
        Arguments.Add(_paths);
        _sync = this.AddOption<bool>("--sync", null, "Also delete the sources named under these folders whose files are gone");
        _watch = this.AddOption<bool>("--watch", null, "Do as --sync does, and again whenever the files change, until stopped");
        _force = this.AddOption<bool>(
            "--force",
            null,
            $"Let --sync or --watch delete more than {LoadPlan.MostLostToEmptyFolders} sources of a folder with no file");
        _dryRun = this.AddOption<bool>("--dry-run", null, "List what would be loaded and deleted, and change nothing");
        _batch = this.AddNumber(
            "--batch",
            "N",
            $"The most files in one version, or 0 for all [default: {LongLoad.UsualBatch}, or 1 GB]",
            int.MaxValue);
        _database = new DatabaseOptions(this, mayCreate: true);
        _files = new FileOptions(this);
        _limits = new LimitOptions(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var limits = _limits.Read(parsed);
        var load = _files.Read(parsed, limits, _terminal);
        if (parsed.GetValue(_watch)) await WatchAsync(parsed, load, limits, cancellation);
        else await LoadAsync(parsed, load, limits, cancellation);
    }

    private async Task WatchAsync(ParseResult parsed, FileLoad load, Limits limits, CancellationToken cancellation)
    {
        if (parsed.GetValue(_dryRun)) throw ProblemException.BadInput("give --watch or --dry-run, not both");
        var paths = parsed.GetValue(_paths)!;
        FileFollower.CheckWatchable(paths);
        await using var database = await _database.OpenAsync(parsed, cancellation, create: true, limits);
        var location = _database.Location(parsed);
        var live = new LiveLoad(load, database, parsed.GetValue(_batch), parsed.GetValue(_force))
        {
            DatabaseFolder = Directory.Exists(location) ? Path.GetFullPath(location) : null,
        };
        await live.RunAsync(paths, cancellation);
    }

    private async Task LoadAsync(ParseResult parsed, FileLoad load, Limits limits, CancellationToken cancellation)
    {
        using var found = load.Find(parsed.GetValue(_paths)!);
        load = load.For(found);
        var inspecting = load.InspectAsync(found.Files, withTags: true, cancellation);

        var isDryRun = parsed.GetValue(_dryRun);
        await using var database = isDryRun
            ? await OpenWithoutCreatingAsync(parsed, limits, cancellation)
            : await _database.OpenAsync(parsed, cancellation, create: true, limits);
        var files = await inspecting;
        var stored = await database.ListAsync(LoadPlan.PrefixOf(found), cancellation).ToListAsync(cancellation);

        var syncs = parsed.GetValue(_sync);
        bool MayDelete(string name) => syncs ? LoadPlan.IsSynced(name, found, load.Choices) : LoadPlan.IsOfSplitFile(name, found);
        var plan = LoadPlan.Of(files, stored, MayDelete, found.Unread);
        var longLoad = new LongLoad(load, parsed.GetValue(_batch));
        Task<T> ExplainingAsync<T>(Task<T> work) => longLoad.ExplainingAsync(work, plan.Changed, cancellation);

        if (isDryRun) PrintDryRun(plan, await ExplainingAsync(longLoad.RehearseAsync(plan.Changed, cancellation)));
        if (!parsed.GetValue(_force) && LoadPlan.ObstacleToDeleting(plan.Gone, found, syncs ? "--sync" : "--key") is { } obstacle)
        {
            throw ProblemException.BadInput(obstacle);
        }
        if (isDryRun) return;

        if (plan.IsEmpty)
        {
            _terminal.Print($"nothing to do: {plan.UnchangedCount} unchanged");
            return;
        }
        var result = await ExplainingAsync(longLoad.WriteAsync(
            batch => database.WriteAsync(batch, null, cancellation), plan.Changed, plan.Gone, cancellation));
        _terminal.Print($"version {result.Version}: {Counts(plan, result.Skipped.Count)}");
    }

    private static string Counts(LoadPlan plan, int skipped) =>
        $"{plan.Changed.Length - skipped} loaded, {plan.UnchangedCount} unchanged"
            + (plan.Gone.Length > 0 ? $", {plan.Gone.Length} deleted" : "")
            + (skipped > 0 ? $", {skipped} skipped" : "");

    /// <summary>An empty database stands in for one that a real load would make.</summary>
    private async Task<IWendDatabase> OpenWithoutCreatingAsync(ParseResult parsed, Limits limits, CancellationToken cancellation)
    {
        try
        {
            return await _database.OpenAsync(parsed, cancellation, create: false, limits);
        }
        catch (ProblemException problem) when (problem.Message.StartsWith("there is no database", StringComparison.Ordinal))
        {
            return Database.InMemory(new DatabaseSettings());
        }
    }

    private void PrintDryRun(LoadPlan plan, List<string> skipped)
    {
        foreach (var name in plan.Changed.Select(file => file.Name).Except(skipped)) _terminal.Print($"would load {name}");
        foreach (var name in plan.Gone) _terminal.Print($"would delete {name}");
        _terminal.Print($"dry run: {Counts(plan, skipped.Count)}");
    }
}
