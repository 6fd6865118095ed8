using System.CommandLine;
using Wend.Client;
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
    private readonly Option<int?> _batch;
    private readonly DatabaseOptions _database;
    private readonly FileOptions _files;
    private readonly LimitOptions _limits;

    public LoadCommand(Terminal terminal)
        : base(
            "load",
            "Add or replace sources. Files that have not changed are skipped, so a load that was interrupted carries on.",
            "wend load site                                               keep it in the database ./.wend",
            "wend load site --sync --server http://127.0.0.1:7700         also delete what is gone")
    {
        _terminal = terminal;
        Arguments.Add(_paths);
        _sync = this.AddOption<bool>("--sync", null, "Also delete the sources named under these folders whose files are gone");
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

    // A folder given as "." has the empty root, under which no URL, absolute path or parent folder lies.
    private static bool IsUnder(string name, string root) => root.Length > 0
        ? name.StartsWith(root, StringComparison.Ordinal)
        : !name.StartsWith('/') && !name.StartsWith("../", StringComparison.Ordinal) && SourceName.OriginLength(name) == 0;

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var limits = _limits.Read(parsed);
        var load = _files.Read(parsed, limits, _terminal);
        using var found = load.Find(parsed.GetValue(_paths)!);
        load = load.For(found);
        var inspecting = load.InspectAsync(found.Files, withTags: true, cancellation);

        await using var database = await _database.OpenAsync(parsed, cancellation, create: true, limits);
        var files = await inspecting;
        var shared = files.Select(file => file.Name).Concat(found.Roots).DefaultIfEmpty("")
            .Aggregate((one, other) => one[..one.AsSpan().CommonPrefixLength(other)]);
        var prefix = string.Concat(shared.TakeWhile(character => !char.IsSurrogate(character)));
        var stored = await database.ListAsync(prefix, cancellation)
            .ToDictionaryAsync(source => source.Name, cancellationToken: cancellation);


        // A folder's files of rules are not programs, so a folder neither replaces nor deletes one.
        HashSet<string> programs =
            [.. stored.Values.Where(source => source.Format == RulesCommand.FormatName).Select(source => source.Name)];
        files = Array.FindAll(files, file => !(file.File.Origin.MayBeBare && programs.Contains(file.Name)));
        InspectedFile[] changed =
            [.. files.Where(file => file.Tag.Length == 0 || stored.GetValueOrDefault(file.Name)?.Tag != file.Tag)];
        string[] gone = parsed.GetValue(_sync)
            ? [.. stored.Keys.Except(programs).Except(files.Select(file => file.Name))
                .Where(name => found.Roots.Exists(root => IsUnder(name, root) && load.Choices.Wants(name[root.Length..])))]
            : [];
        var result = changed.Length + gone.Length > 0
            ? await new LongLoad(load, parsed.GetValue(_batch)).WriteAsync(database, changed, gone, cancellation)
            : null;
        _terminal.Print(Describe(result, changed.Length, files.Length - changed.Length, gone.Length));
    }

    private static string Describe(WriteResult? result, int sent, int unchanged, int deleted) => result is null
        ? $"nothing to do: {unchanged} unchanged"
        : $"version {result.Version}: {sent - result.Skipped.Count} loaded, {unchanged} unchanged"
            + (deleted > 0 ? $", {deleted} deleted" : "") + (result.Skipped.Count > 0 ? $", {result.Skipped.Count} skipped" : "");
}
