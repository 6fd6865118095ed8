using System.Collections.ObjectModel;
using System.CommandLine;
using Wend.Client;
using Wend.Cluster;
using Wend.Formats.Files;
using Wend.Graph;

namespace Wend.Cli.Commands;

/// <summary>What a command asks its questions of: some files, or a database.</summary>
internal sealed class Data(Func<Query, QueryResult> query, IWendDatabase? database = null) : IAsyncDisposable
{
    /// <summary>For a question about schemas alone.</summary>
    public static async Task<Data> NoneAsync(Limits limits)
    {
        var bench = new Workbench(new DatabaseSettings { Limits = limits });
        await bench.LoadAsync(new WriteBatch(), CancellationToken.None);
        return new Data(bench.Query);
    }

    /// <summary>Null for a database.</summary>
    public long? FileCount { get; init; }

    /// <summary>For each file that links to some that are on disk but were not read, one of those. A database has none.</summary>
    public IReadOnlyDictionary<string, string> UnreadTargets { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public QueryResult Query(Query asked) => query(asked);

    public ValueTask DisposeAsync() => database?.DisposeAsync() ?? ValueTask.CompletedTask;
}

/// <summary>The options of a command that works on the files that it is given or, with none, on a database.</summary>
/// <param name="command">Gets the options.</param>
/// <param name="terminal">Where it runs.</param>
/// <param name="manner">How it reads files.</param>
internal sealed class DataOptions(Command command, Terminal terminal, ReadManner manner = ReadManner.Exact)
{
    public FileOptions Files { get; } = new(command, manner);

    public DatabaseOptions Database { get; } = new(command, mayCreate: true);

    public PastOption At { get; } = PastOption.At(command);

    public FileNames NamesFor(string[] paths, ParseResult parsed) => Files.NamesFor(paths, parsed);

    /// <summary>The names of the sources, for which no file is parsed.</summary>
    public async Task<List<string>> ListAsync(string[] paths, ParseResult parsed, Limits limits, CancellationToken cancellation)
    {
        if (paths.Length > 0)
        {
            using var found = Files.Read(parsed, limits, terminal).Find(paths, warn: _ => { });
            return [.. found.Files.Select(file => file.Origin.Name)];
        }
        await using var database = await Database.OpenAsync(parsed, cancellation, limits: limits);
        return await At.ListAsync(database, "", parsed, cancellation).Select(source => source.Name).ToListAsync(cancellation);
    }

    /// <summary>Runs <paramref name="check"/> while the files are found, and before any is read in full.</summary>
    public Task<Data> OpenAsync(
        string[] paths, ParseResult parsed, Limits limits, Action check, CancellationToken cancellation) =>
        OpenAsync(paths, parsed, limits, check, keepsOnlyLinks: false, cancellation);

    /// <summary>For a check that asks about links and nothing else.</summary>
    public Task<Data> OpenLinksAsync(string[] paths, ParseResult parsed, Limits limits, CancellationToken cancellation) =>
        OpenAsync(paths, parsed, limits, () => { }, keepsOnlyLinks: true, cancellation);

    private async Task<Data> OpenAsync(
        string[] paths, ParseResult parsed, Limits limits, Action check, bool keepsOnlyLinks, CancellationToken cancellation)
    {
        var at = At.Read(parsed);
        if (paths.Length == 0)
        {
            var database = await Database.OpenAsync(parsed, cancellation, limits: limits);
            return new Data(query => database.Query(query with { At = at }), database);
        }
        if (at is not null) throw Workbench.NoPast();
        var checking = Task.Run(check, cancellation);
        var (bench, load) = (new Workbench(Database.Settings(parsed, limits)), Files.Read(parsed, limits, terminal));
        using var found = await FindAsync(load, paths, checking);
        var inspecting = (load = load.For(found)).InspectAsync(found.Files, withTags: false, cancellation);
        await Task.WhenAll(checking, inspecting);
        var files = await inspecting;
        Dictionary<string, string> unreadTargets = [];
        void NoteLinks(string name, IReadOnlyList<string> _, IReadOnlyCollection<string> unread)
        {
            if (unread.Count > 0) unreadTargets[name] = unread.First();
        }
        Task<WriteResult> LoadAsync(WriteBatch batch) => bench.LoadAsync(
            batch with { Read = batch.Read with { OnLinks = NoteLinks, KeepsOnlyLinks = keepsOnlyLinks } }, cancellation);
        var writing = load.WriteAsync(LoadAsync, files, []);
        var written = await new LongLoad(load, mostFiles: null).ExplainingAsync(writing, files, cancellation);
        return new Data(bench.Query) { FileCount = found.Files.Count - written.Skipped.Count, UnreadTargets = unreadTargets };
    }

    // A mistake in the query comes first, as it may be why a word was taken for a file.
    private static async Task<FileSet> FindAsync(FileLoad load, string[] paths, Task checking)
    {
        try
        {
            return load.Find(paths);
        }
        catch (ProblemException)
        {
            await checking;
            throw;
        }
    }
}
