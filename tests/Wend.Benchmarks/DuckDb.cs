using System.Diagnostics;
using System.Text.Json;

namespace Wend.Benchmarks;

/// <summary>
/// DuckDB in a process of its own, through the worker of <c>../shared/bench</c>, which times each statement itself.
/// </summary>
internal sealed class DuckDb : IDisposable
{
    private readonly Scratch _folder = new();
    private readonly Process _worker;

    public DuckDb()
    {
        string[] arguments =
            [Path.Join(Peers.Folder, "drivers/worker.cjs"), "duckdb", _folder["db"], $"{Environment.ProcessorCount}"];
        _worker = Process.Start(new ProcessStartInfo("node", arguments)
        {
            Environment = { ["NODE_PATH"] = Path.Join(Bench.Cache, "node/node_modules") },
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
        _worker.StandardOutput.ReadLine();
    }

    public async Task<(long Count, double Ms)> RunAsync(string statement)
    {
        await _worker.StandardInput.WriteLineAsync(JsonSerializer.Serialize(statement));
        var reply = JsonElement.Parse((await _worker.StandardOutput.ReadLineAsync())!);
        return reply.TryGetProperty("error", out var error)
            ? throw new InvalidOperationException($"DuckDB: {error}")
            : (reply.GetProperty("count").GetInt64(), reply.GetProperty("ms").GetDouble());
    }

    public void Dispose()
    {
        _worker.Kill();
        _worker.WaitForExit();
        _worker.Dispose();
        _folder.Dispose();
    }
}
