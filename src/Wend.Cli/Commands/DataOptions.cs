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

    public QueryResult Query(Query asked) => query(asked);

    public ValueTask DisposeAsync() => database?.DisposeAsync() ?? ValueTask.CompletedTask;
}

/// <summary>The options of a command that works on the files that it is given or, with none, on a database.</summary>
internal sealed class DataOptions(Command command, Terminal terminal)
{
    private readonly FileOptions _files = new(command);

    public DatabaseOptions Database { get; } = new(command, mayCreate: true);

    /// <summary>Runs <paramref name="check"/> while the files are found, and before any is read in full.</summary>
    public async Task<Data> OpenAsync(
        string[] paths, ParseResult parsed, Limits limits, Action check, CancellationToken cancellation)
    {
        if (paths.Length == 0)
        {
            var database = await Database.OpenAsync(parsed, cancellation, limits: limits);
            return new Data(database.Query, database);
        }
        var checking = Task.Run(check, cancellation);
        var (bench, load) = (new Workbench(Database.Settings(parsed, limits)), _files.Read(parsed, limits, terminal));
        using var found = await FindAsync(load, paths, checking);
        var inspecting = (load = load.For(found)).InspectAsync(found.Files, withTags: false, cancellation);
        await Task.WhenAll(checking, inspecting);
        await load.WriteAsync(batch => bench.LoadAsync(batch, cancellation), await inspecting, []);
        return new Data(bench.Query);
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
