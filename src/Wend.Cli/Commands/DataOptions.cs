using System.CommandLine;
using Wend.Client;
using Wend.Cluster;
using Wend.Graph;

namespace Wend.Cli.Commands;

/// <summary>The options of a command that works on the files that it is given or, with none, on a database.</summary>
internal sealed class DataOptions(Command command, Terminal terminal)
{
    private readonly DatabaseOptions _database = new(command, mayCreate: true);
    private readonly FileOptions _files = new(command);

    /// <summary>Runs <paramref name="check"/> before any file is read, while the actors start.</summary>
    public async Task<IWendDatabase> OpenAsync(
        string[] paths, ParseResult parsed, Limits limits, Action check, CancellationToken cancellation)
    {
        if (paths.Length == 0) return await _database.OpenAsync(parsed, cancellation, limits: limits);

        var (settings, load) = (_database.Settings(parsed, limits), _files.Read(parsed, limits, terminal));
        var starting = Task.Run(() => Database.InMemory(settings), CancellationToken.None);
        try
        {
            check();
            var files = await load.InspectAsync(_files.Find(paths, parsed, terminal.Warn).Files, withTags: false, cancellation);
            await load.WriteAsync(await starting, files, [], cancellation);
            return await starting;
        }
        catch
        {
            await (await starting).DisposeAsync();
            throw;
        }
    }
}
