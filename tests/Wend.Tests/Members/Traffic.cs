using System.Globalization;
using Wend.Client;

namespace Wend.Tests.Members;

/// <summary>Three members under writes, queries and a subscriber, each of which checks what it sees.</summary>
internal sealed class Traffic : IAsyncDisposable
{
    private const string View = "writes";

    private readonly TestStore _store = new("postgres");
    private readonly Ledger _ledger = new(writerCount: 2);
    private readonly CancellationTokenSource _stop = new();
    private readonly HashSet<Row> _viewed = [];
    private Task[] _users = [];
    private long _createdAt;
    private long _viewedVersion = -1;
    private int _checkCount;
    private int _failureCount;

    private Traffic(Relay? relay) => Cluster = new LocalCluster(_store.Location, relay) { Options = ["--sites", "4"] };

    public LocalCluster Cluster { get; }

    public Postgres Postgres => _store.Postgres!;

    public string Location => _store.Location;

    /// <summary>The members that requests go to, as behind a load balancer.</summary>
    public int[] Serving { get; set; } = [0, 1, 2];

    public int FailureCount => _failureCount + _ledger.FailureCount;

    /// <summary>
    /// Runs a disturbance, and then checks that service is back and that nothing was lost, also when the database is opened
    /// cold. Member 0 starts as the oldest.
    /// </summary>
    public static async Task SurviveAsync(Func<Traffic, Task> disturb, Relay? relay = null, Action<Traffic>? prepare = null)
    {
        await using var traffic = new Traffic(relay);
        try
        {
            prepare?.Invoke(traffic);
            await traffic.StartAsync();
            await disturb(traffic);
            await traffic.FlowAsync();
            await traffic.FinishAsync();
        }
        finally
        {
            TestContext.Current.TestOutputHelper?.WriteLine(traffic.Cluster.Logs);
        }
    }

    /// <summary>Waits until writes, queries and changes have all got through again.</summary>
    public async Task FlowAsync()
    {
        var (writes, checks, version) = (_ledger.AcknowledgedCount, _checkCount, _viewedVersion);
        await DatabaseShorthand.EventuallyAsync(async () =>
        {
            foreach (var ended in _users.Where(user => user.IsCompleted)) await ended;
            return _ledger.AcknowledgedCount > writes + 10 && _checkCount > checks + 3 && _viewedVersion > version + 3;
        });
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Cluster.DisposeAsync();
        _store.Dispose();
        _stop.Dispose();
    }

    private static int NumberOf(Row row) => int.Parse(row.Value ?? row.Node!, CultureInfo.InvariantCulture);

    private WendClient AnyMember()
    {
        var serving = Serving;
        return Cluster[serving[Random.Shared.Next(serving.Length)]].Client;
    }

    private async Task StartAsync()
    {
        await Cluster.StartAsync(0);
        await Cluster.StartAsync(1, 2);
        await Cluster.SettleAsync(0, 1, 2);
        _createdAt = await AnyMember().CreateViewAsync(View, new Query("w0"), _stop.Token);
        _users = [_ledger.WriteAsync(AnyMember, _stop.Token), KeepAsync(CheckAsync), KeepAsync(FollowAsync)];
        await FlowAsync();
    }

    private async Task FinishAsync()
    {
        _ledger.IsClosed = true;
        await _users[0];
        var last = await AnyMember().PutAsync("last.json", "0", _stop.Token);
        await DatabaseShorthand.EventuallyAsync(() => Task.FromResult(_viewedVersion >= last || _users[2].IsCompleted));
        await _stop.CancelAsync();
        await Task.WhenAll(_users);
        foreach (var member in Serving)
        {
            await _ledger.CheckAsync(Cluster[member].Client);
            Assert.Equal(await Cluster[member].Client.Query(new Query("w0")).ToHashSetAsync(), _viewed);
        }

        await using var cold = await Cluster.OpenColdAsync();
        await _ledger.CheckAsync(cold);
        Assert.Equal("0", await cold.TextOfAsync("last.json"));
        Assert.Equal(_viewed, await cold.ReadView(View).ToHashSetAsync());

        // The view's log has every change, each once, wherever the view was when it logged them.
        await using var replay = new Subscriber(cold, View, since: _createdAt);
        var changes = await replay.UntilAsync(last);
        Assert.DoesNotContain(changes, news => news.Kind == ViewEventKind.Snapshot);
        Assert.Equal(NumberOf(_viewed.First()), changes.Count(news => news.Kind == ViewEventKind.Change));
    }

    private async Task KeepAsync(Func<Task> use)
    {
        while (!_stop.IsCancellationRequested)
        {
            try
            {
                await use();
            }
            catch (Exception error) when (error is WendException { Error: WendError.Unavailable } or OperationCanceledException)
            {
                TestContext.Current.TestOutputHelper?.WriteLine(error.Message);
            }
            await Task.Delay(20);
        }
    }

    private async Task CheckAsync()
    {
        try
        {
            await _ledger.CheckAsync(AnyMember());
            _checkCount++;
        }
        catch (WendException)
        {
            _failureCount++;
            throw;
        }
    }

    // Each change must replace one whole write by the very next one, so a gap, a repeat or a part of a batch all show.
    private async Task FollowAsync()
    {
        // A client keeps trying its own server, so this one moves on to another member every few seconds.
        using var turn = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
        turn.CancelAfter(TimeSpan.FromSeconds(3));
        await foreach (var news in AnyMember().WatchAsync(View, _viewedVersion < 0 ? null : _viewedVersion, turn.Token))
        {
            Assert.Equal(_viewedVersion < 0, news.Kind == ViewEventKind.Snapshot);
            Assert.InRange(news.Version, _viewedVersion + 1, long.MaxValue);
            var before = _viewed.Select(NumberOf).FirstOrDefault();
            Assert.All(news.Removed, row => Assert.True(_viewed.Remove(row)));
            Assert.All(news.Added, row => Assert.True(_viewed.Add(row)));
            if (news.Kind == ViewEventKind.Change) Assert.Equal(Enumerable.Repeat(before + 1, 7), _viewed.Select(NumberOf));
            _viewedVersion = news.Version;
        }
    }
}
