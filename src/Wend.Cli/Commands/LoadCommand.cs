using System.CommandLine;
using Wend.Cli.Git;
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
            Arity = ArgumentArity.ZeroOrMore,
        };
    private readonly Option<bool> _sync;
    private readonly Option<bool> _watch;
    private readonly Option<bool> _force;
    private readonly Option<bool> _dryRun;
    private readonly Option<int?> _batch;
    private readonly HistoryOption _history;
    private readonly Option<string?> _time;
    private readonly Option<string?> _git;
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
            "wend load site --watch --server http://127.0.0.1:7700        and go on doing so, as files are saved",
            "wend load docs --git HEAD                                    each commit of its past, as a version")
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
        _history = new HistoryOption(this);
        _time = this.AddOption<string?>("--time", "TIME", "Give the version this time, and not the present");
        _git = this.AddOption<string?>("--git", "REVISIONS", "Load one folder as each of these commits has it, with their times");
        _database = new DatabaseOptions(this, mayCreate: true);
        _files = new FileOptions(this);
        _limits = new LimitOptions(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var limits = _limits.Read(parsed);
        var load = _files.Read(parsed, limits, _terminal);
        var (paths, revisions) = (parsed.GetValue(_paths) ?? [], parsed.GetValue(_git));
        RefuseTogether(parsed, _watch, _dryRun, _git);
        RefuseTogether(parsed, _watch, _time, _git);
        if (revisions is not null) await ReplayAsync(parsed, load, revisions, cancellation);
        else if (paths is []) await KeepHistoryAsync(parsed, limits, cancellation);
        else if (parsed.GetValue(_watch)) await WatchAsync(parsed, load, limits, cancellation);
        else await LoadAsync(parsed, load, limits, cancellation);
    }

    private static void RefuseTogether(ParseResult parsed, params Option[] options)
    {
        bool IsGiven(Option option) => parsed.GetResult(option)?.GetValueOrDefault<object>() is not (null or false);
        var given = Array.FindAll(options, IsGiven);
        if (given is [var one, var other, ..]) throw ProblemException.BadInput($"give {one.Name} or {other.Name}, not both");
    }

    private async Task<IWendDatabase> OpenAsync(ParseResult parsed, Limits limits, CancellationToken cancellation)
    {
        var history = _history.Read(parsed);
        var database = await _database.OpenAsync(parsed, cancellation, create: true, limits);
        try
        {
            if (history is not null) await database.KeepHistoryAsync(history, cancellation);
            return database;
        }
        catch
        {
            await database.DisposeAsync();
            throw;
        }
    }

    private async Task KeepHistoryAsync(ParseResult parsed, Limits limits, CancellationToken cancellation)
    {
        if (_history.Read(parsed) is not { } length || parsed.GetValue(_dryRun) || parsed.GetValue(_watch))
        {
            throw ProblemException.BadInput("give the files or folders to load; see 'wend load --help'");
        }
        await using var database = await OpenAsync(parsed, limits, cancellation);
        _terminal.Print($"history: {length}");
    }

    private async Task ReplayAsync(ParseResult parsed, FileLoad load, string revisions, CancellationToken cancellation)
    {
        var folder = parsed.GetValue(_paths) switch
        {
            null or [] => ".",
            [var only] when Directory.Exists(only) => only,
            _ => throw ProblemException.BadInput("--git takes one folder of a repository"),
        };
        var commits = await new GitFolder(folder).CommitsAsync(revisions, cancellation);
        await using var database = await OpenAsync(parsed, load.Options.Limits, cancellation);
        var replay = new GitReplay(load, database, parsed.GetValue(_batch)) { BeginsHistory = _history.Read(parsed) is null };
        await replay.RunAsync(folder, commits, cancellation);
    }

    private async Task WatchAsync(ParseResult parsed, FileLoad load, Limits limits, CancellationToken cancellation)
    {
        var paths = parsed.GetValue(_paths)!;
        FileFollower.CheckWatchable(paths);
        await using var database = await OpenAsync(parsed, limits, cancellation);
        var location = _database.Location(parsed);
        var live = new LiveLoad(load, database, parsed.GetValue(_batch), parsed.GetValue(_force))
        {
            DatabaseFolder = Directory.Exists(location) ? Path.GetFullPath(location) : null,
        };
        await live.RunAsync(paths, cancellation);
    }

    private async Task LoadAsync(ParseResult parsed, FileLoad load, Limits limits, CancellationToken cancellation)
    {
        DateTimeOffset? time = parsed.GetValue(_time) is { } given ? VersionOrTime.ParseTime(given) : null;
        using var found = load.Find(parsed.GetValue(_paths)!);
        load = load.For(found);
        var inspecting = load.InspectAsync(found.Files, withTags: true, cancellation);

        var isDryRun = parsed.GetValue(_dryRun);
        await using var database = isDryRun
            ? await OpenWithoutCreatingAsync(parsed, limits, cancellation)
            : await OpenAsync(parsed, limits, cancellation);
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
            batch => database.WriteAsync(batch with { Time = time }, null, cancellation), plan.Changed, plan.Gone, cancellation));
        _terminal.Print($"version {result.Version}: {plan.Counts(result.Skipped.Count)}");
    }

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
        _terminal.Print($"dry run: {plan.Counts(skipped.Count)}");
    }
}
