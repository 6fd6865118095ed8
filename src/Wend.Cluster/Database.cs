using System.Diagnostics;
using System.Runtime.CompilerServices;
using Wend.Client;
using Wend.Cluster.Catalog;
using Wend.Cluster.Hosting;
using Wend.Cluster.Members;
using Wend.Cluster.Reading;
using Wend.Cluster.Storage;
using Wend.Cluster.Views;
using Wend.Cluster.Writing;
using Wend.Engine.Planning;
using Wend.Graph;

namespace Wend.Cluster;

/// <summary>How to open a database in this process.</summary>
internal sealed record DatabaseSettings
{
    /// <summary>The number of sites, if the database is new.</summary>
    public int? Sites { get; init; }

    public bool MustExist { get; init; }

    public Limits Limits { get; init; } = Limits.Default;

    /// <summary>Makes this process a member of a cluster.</summary>
    public MemberSettings? Member { get; init; }

    public DatabaseLog? Log { get; init; }
}

/// <summary>A database whose actors run in this process.</summary>
internal sealed class Database : IWendDatabase
{
    private readonly SqlStore? _store;
    private readonly ActorRuntime _actors;
    private readonly QueryRunner _queries;
    private readonly SourceCatalog _catalog;
    private readonly Writes _writes;
    private readonly LiveViews _views;
    private readonly ViewWrites _viewWrites;
    private volatile bool _hasWritten;
    private int _isDisposed;

    private Database(SqlStore? store, DatabaseSettings settings)
    {
        _store = store;
        _actors = new ActorRuntime(store?.Layout ?? new SiteLayout(settings.Sites ?? SiteLayout.UsualSites), store, settings);
        _queries = new QueryRunner(_actors.Reads, settings.Limits);
        _catalog = new SourceCatalog(_actors.Reads, store);
        _writes = new Writes(_actors.Post, _actors.Layout, store, _catalog, settings.Limits);
        _views = new LiveViews(_actors.Post, _queries);
        _viewWrites = new ViewWrites(_actors.Post, _views, _writes, settings.Limits);
        Limits = settings.Limits;
    }

    public Limits Limits { get; }

    /// <summary>Ends if the cluster gives this member up.</summary>
    public Task Stopped => _actors.Stopped;

    /// <summary>A database that keeps nothing on disk, and does not keep its documents' bytes.</summary>
    public static Database InMemory(DatabaseSettings settings) => new(null, settings);

    /// <summary>Starts to open a database. <see cref="WaitUntilReadyAsync"/> tells when it has recovered.</summary>
    /// <param name="location">A folder, or a <c>postgres://</c> URL.</param>
    /// <param name="settings">How to open it.</param>
    public static Database Start(string location, DatabaseSettings settings) =>
        new(SqlStore.Open(location, settings.Sites, !settings.MustExist, settings.Member is not null), settings);

    public static async Task<Database> OpenAsync(string location, DatabaseSettings settings, CancellationToken cancellation)
    {
        var database = Start(location, settings);
        try
        {
            await database.WaitUntilReadyAsync(cancellation).ConfigureAwait(false);
            return database;
        }
        catch
        {
            await database.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Waits as long as recovery takes, but not if it keeps failing.</summary>
    public Task WaitUntilReadyAsync(CancellationToken cancellation) => _actors.WaitUntilReadyAsync(cancellation);

    public async Task<ClusterInfo> DescribeAsync(CancellationToken cancellationToken = default)
    {
        var (point, sizes) = await _catalog.MeasureAsync(cancellationToken).Translated().ConfigureAwait(false);
        SiteInfo[] sites =
        [
            .. sizes.Select(
                size => new SiteInfo(
                    size.Site, point.Hosts[size.Site], size.Sources, size.Nodes, size.Edges, size.Bytes, point.Lags[size.Site])),
        ];
        return new ClusterInfo(point.Version, _actors.Topology.Members, sites);
    }

    public void Announce(string address) => _store?.Announce(address);

    /// <exception cref="ProblemException">It is malformed or over a limit.</exception>
    public IQueryProgram Compile(Query query) => _queries.Compile(query);

    public QueryResult Query(Query query) => new(_queries.RunAsync(query).Translated());

    public Task<WriteResult> WriteAsync(
        WriteBatch batch, WriteConditions? conditions = null, CancellationToken cancellationToken = default) =>
        Written(() => _writes.WriteAsync(batch, conditions, cancellationToken));

    public Task<WriteResult> PatchAsync(
        string name, string patch, WriteConditions? conditions = null, CancellationToken cancellationToken = default) =>
        Written(() => _writes.PatchAsync(name, patch, conditions, cancellationToken));

    public Task<WriteResult> RestoreAsync(Stream backup, bool replace = false, CancellationToken cancellationToken = default) =>
        RestoreIfAsync(backup, replace, WriteConditions.None, cancellationToken);

    public Task<WriteResult> RestoreIfAsync(
        Stream backup, bool replace, WriteConditions conditions, CancellationToken cancellationToken = default) =>
        Written(async () =>
        {
            List<ViewDefinition> views = [];
            var sources = await _writes.RestoreAsync(backup, replace, conditions, views, cancellationToken).ConfigureAwait(false);
            var mayBeRepeated = conditions.IdempotencyKey is not null;
            return new WriteResult(
                await _viewWrites.RestoreAsync(views, sources.Version, replace, mayBeRepeated, cancellationToken)
                    .ConfigureAwait(false));
        });

    public Task<SourcesAt> SourcesAsync(string prefix, CancellationToken cancellation) =>
        _catalog.ListAsync(prefix, cancellation).Translated();

    public async IAsyncEnumerable<SourceInfo> ListAsync(
        string prefix = "", [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        foreach (var source in (await SourcesAsync(prefix, cancellationToken).ConfigureAwait(false)).Sources)
        {
            yield return SourceCatalog.InfoOf(source);
        }
    }

    public Task GetAsync(string name, Func<SourceInfo, Stream> destination, CancellationToken cancellationToken = default) =>
        _catalog.GetAsync(name, destination, cancellationToken).Translated();

    public async Task BackupAsync(Stream destination, CancellationToken cancellationToken = default)
    {
        var views = await _views.FindAsync(null, 0, cancellationToken).Translated().ConfigureAwait(false);
        await Backup.WriteAsync(_catalog, _store, views, destination, cancellationToken).Translated().ConfigureAwait(false);
    }

    public Task<long> CreateViewAsync(string name, Query query, CancellationToken cancellationToken = default) =>
        CreateViewIfAsync(name, query, WriteConditions.None, cancellationToken);

    public async Task<long> CreateViewIfAsync(
        string name, Query query, WriteConditions conditions, CancellationToken cancellationToken = default)
    {
        async Task<WriteResult> CreateAsync() =>
            new(await _viewWrites.CreateAsync(name, query, conditions, cancellationToken).ConfigureAwait(false));
        return (await Written(CreateAsync).ConfigureAwait(false)).Version;
    }

    public Task<long> DropViewAsync(string name, CancellationToken cancellationToken = default) =>
        DropViewIfAsync(name, WriteConditions.None, cancellationToken);

    public Task<long> DropViewIfAsync(string name, WriteConditions conditions, CancellationToken cancellationToken = default) =>
        _viewWrites.DropAsync(name, conditions, cancellationToken).Translated();

    public Task<(long Version, List<ViewInfo> Views)> ViewsAsync(CancellationToken cancellation) =>
        _views.ListAsync(cancellation).Translated();

    public async IAsyncEnumerable<ViewInfo> ListViewsAsync([EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        foreach (var view in (await ViewsAsync(cancellationToken).ConfigureAwait(false)).Views) yield return view;
    }

    public QueryResult ReadView(string name) => new(_views.ReadAsync(name).Translated());

    public IAsyncEnumerable<IReadOnlyList<ViewEventPart>> WatchPartsAsync(
        string name, long? since, CancellationToken cancellation) =>
        _views.WatchAsync(name, since, cancellation).Translated(cancellation);

    public async IAsyncEnumerable<ViewEvent> WatchAsync(
        string name, long? since = null, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var parts = WatchPartsAsync(name, since, cancellationToken).SelectMany(some => some);
        await foreach (var news in ViewEventPart.JoinAsync(parts).ConfigureAwait(false)) yield return news;
    }

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) == 1) return;
        if (_hasWritten && _store is not null && _actors.Topology is SingleProcess)
        {
            await _actors.TidyAsync().ConfigureAwait(false);
        }
        await _actors.DisposeAsync().ConfigureAwait(false);
        _store?.Dispose();
    }

    private async Task<WriteResult> Written(Func<Task<WriteResult>> write)
    {
        _hasWritten = true;
        using var trace = Instruments.Traces.StartActivity("write");
        var started = Stopwatch.GetTimestamp();
        var result = await write().Translated().ConfigureAwait(false);
        Instruments.WriteTime.Record(Stopwatch.GetElapsedTime(started).TotalSeconds);
        Instruments.Version.Record(result.Version);
        trace?.SetTag("wend.version", result.Version);
        return result;
    }
}
