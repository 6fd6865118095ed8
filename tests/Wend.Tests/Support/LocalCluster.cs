using System.Collections.Concurrent;
using System.Net;
using Wend.Client;

namespace Wend.Tests.Support;

/// <summary>
/// Real members on loopback, each on an address of its own that it keeps across restarts. Member 0 is the seed.
/// </summary>
internal sealed class LocalCluster(string database, Relay? relay = null) : IAsyncDisposable
{
    private readonly Scratch _folder = new();
    private readonly ConcurrentDictionary<int, ServerProcess> _members = [];
    private readonly List<ServerProcess> _started = [];
    private readonly HashSet<int> _relayed = [];
    private readonly int _port = ServerProcess.FreePort();
    private readonly int _hiddenPort = ServerProcess.FreePort();

    /// <summary>Given to every member.</summary>
    public string[] Options { get; init; } = [];

    /// <summary>Members that reach the database by another URL.</summary>
    public Dictionary<int, string> Databases { get; } = [];

    public string Logs => string.Join("\n----\n", _started.Select(member => member.Log));

    public ServerProcess this[int number] => _members[number];

    public static string HostOf(int number) => $"127.0.0.{10 + number}";

    public string AddressOf(int number) => $"{HostOf(number)}:{_port}";

    public ServerProcess Launch(int number, params string[] options)
    {
        var member = new ServerProcess(
            [
                "serve", "--db", Databases.GetValueOrDefault(number, database), "--listen", "127.0.0.1:0",
                "--cluster", AddressOf(number), "--seed", AddressOf(0),
                .. RelayOptions(number), .. Options, .. options,
            ]);
        _started.Add(member);
        return _members[number] = member;
    }

    /// <summary>Starts these members at once.</summary>
    public Task StartAsync(params int[] numbers) => Task.WhenAll(numbers.Select(number => Launch(number).ReadyAsync()));

    /// <summary>Waits until these members are the whole cluster, and share its sites evenly.</summary>
    public async Task SettleAsync(params int[] numbers)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (!await IsSettledAsync(numbers, patience.Token)) await Task.Delay(200, patience.Token);
    }

    /// <summary>
    /// Kills every member, and opens the database in this process. Each test of a cluster ends so, since living members answer
    /// from memory whatever the journal holds.
    /// </summary>
    public async Task<IWendDatabase> OpenColdAsync()
    {
        foreach (var member in _started) await member.KillAsync();
        return await Postgres.OpenAfterCrashAsync(database);
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var member in _started) await member.DisposeAsync();
        _folder.Dispose();
    }

    private async Task<bool> IsSettledAsync(int[] numbers, CancellationToken patience)
    {
        try
        {
            var info = await this[numbers[0]].Client.DescribeAsync(patience);
            var loads = numbers.Select(number => info.Sites.Count(site => site.Member == AddressOf(number))).ToArray();
            return info.Members.SequenceEqual(numbers.Order().Select(number => new MemberInfo(AddressOf(number), "up")))
                && loads.Sum() == info.Sites.Count && loads.Max() - loads.Min() <= 1;
        }
        catch (WendException error) when (error.Error == WendError.Unavailable)
        {
            return false;
        }
    }

    private string[] RelayOptions(int number)
    {
        if (relay is null) return [];
        var host = IPAddress.Parse(HostOf(number));
        if (_relayed.Add(number)) relay.Forward(new IPEndPoint(host, _port), new IPEndPoint(host, _hiddenPort));
        File.WriteAllText(_folder[$"{number}.conf"], $"akka.remote.dot-netty.tcp.port = {_hiddenPort}");
        return ["--config", _folder[$"{number}.conf"]];
    }
}
