using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Wend.Client;

namespace Wend.Tests.Support;

/// <summary>
/// A real <c>wend serve</c> on loopback: the one that <c>WEND_PROGRAM</c> names, or else the one built beside this code.
/// </summary>
internal sealed class ServerProcess : IAsyncDisposable
{
    private static readonly TimeSpan StartTime = TimeSpan.FromMinutes(2);

    private readonly ConcurrentQueue<string> _log = [];
    private readonly Process _process;
    private WendClient? _client;

    public ServerProcess(
        IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null, string? program = null)
    {
        _process = Launch(arguments, environment, program);
        _process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data ?? "");
        _process.BeginErrorReadLine();
    }

    public Uri Url { get; private set; } = null!;

    public WendClient Client => _client ??= new WendClient(Url);

    public string Log => string.Join('\n', _log);

    /// <summary>Resident, now and at most.</summary>
    public (long Now, long Peak) Megabytes
    {
        get
        {
            _process.Refresh();
            return (_process.WorkingSet64 >> 20, _process.PeakWorkingSet64 >> 20);
        }
    }

    /// <summary>What is resident but is no file's, and so cannot be given back. Only on Linux.</summary>
    public long PrivateMegabytes
    {
        get
        {
            var line =
                File.ReadLines($"/proc/{_process.Id}/status").First(line => line.StartsWith("RssAnon", StringComparison.Ordinal));
            return long.Parse(line.Split()[^2], CultureInfo.InvariantCulture) >> 10;
        }
    }

    public bool HasExited => _process.HasExited;

    public static Task<ServerProcess> StartAsync(params string[] options) =>
        new ServerProcess(["serve", "--listen", "127.0.0.1:0", .. options]).ReadyAsync();

    public static Task<ServerProcess> StartWithHeapAsync(int megabytes, params string[] options) => new ServerProcess(
        ["serve", "--listen", "127.0.0.1:0", .. options],
        new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = $"{(long)megabytes << 20:x}" }).ReadyAsync();

    /// <summary>Runs any command to its end, and returns its output.</summary>
    public static async Task<string> RunAsync(params string[] arguments)
    {
        using var process = Launch(arguments, null);
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? await output : throw new InvalidOperationException(await errors);
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public async Task<ServerProcess> ReadyAsync()
    {
        try
        {
            var line = await _process.StandardOutput.ReadLineAsync().WaitAsync(StartTime);
            Url = new Uri(line?.Split(' ')[^1] ?? throw new TimeoutException());
            return this;
        }
        catch (TimeoutException)
        {
            await DisposeAsync();
            throw new InvalidOperationException($"The server did not start:\n{Log}");
        }
    }

    /// <summary>Whether it uses next to no processor time during half a second.</summary>
    public async Task<bool> IsIdleAsync()
    {
        _process.Refresh();
        var before = _process.TotalProcessorTime;
        await Task.Delay(500);
        _process.Refresh();
        return _process.TotalProcessorTime - before < TimeSpan.FromMilliseconds(50);
    }

    public async Task SignalAsync(string signal)
    {
        using var kill = Process.Start("kill", ["-s", signal, $"{_process.Id}"]);
        await kill.WaitForExitAsync();
    }

    /// <summary>Stops it gracefully, and returns its exit status.</summary>
    public async Task<int> StopAsync()
    {
        await SignalAsync("TERM");
        return await ExitAsync();
    }

    /// <summary>Waits for it to end, and returns its exit status.</summary>
    public async Task<int> ExitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(StartTime);
        return _process.ExitCode;
    }

    /// <summary>SIGKILL.</summary>
    public async Task KillAsync()
    {
        _process.Kill();
        await _process.WaitForExitAsync();
    }

    public async ValueTask DisposeAsync() => await KillAsync();

    private static Process Launch(
        IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment, string? program = null)
    {
        var start = (program ?? Environment.GetEnvironmentVariable("WEND_PROGRAM")) is { } path
            ? new ProcessStartInfo(path, arguments)
            : new ProcessStartInfo("dotnet", [Path.Join(AppContext.BaseDirectory, "wend.dll"), .. arguments]);
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        foreach (var (name, value) in environment ?? new Dictionary<string, string>()) start.Environment[name] = value;
        return Process.Start(start)!;
    }
}
