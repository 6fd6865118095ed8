using System.Diagnostics;
using System.Runtime.CompilerServices;
using Wend.Client;
using Wend.Cluster.Catalog;
using Wend.Cluster.Hosting;
using Wend.Cluster.Journal;
using Wend.Cluster.Members;
using Wend.Cluster.Messages;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;

namespace Wend.Cluster;

/// <summary>How to open a database in this process.</summary>
internal sealed record DatabaseSettings
{
    /// <summary>The number of sites, if the database is new.</summary>
    public int? Sites { get; init; }

    /// <summary>Where this process keeps its copies of segments, if not in the usual folder.</summary>
    public string? CacheFolder { get; init; }

    public bool MustExist { get; init; }

    public Limits Limits { get; init; } = Limits.Default;

    /// <summary>For every query, and every fill and step of a view.</summary>
    public TimeLimit? TimeLimit { get; init; }

    public Attachments Attached { get; init; } = Attachments.None;

    /// <summary>Makes this process a member of a cluster.</summary>
    public MemberSettings? Member { get; init; }

    public DatabaseLog? Log { get; init; }
}

/// <summary>A database whose actors run in this process.</summary>
internal sealed class Database : IWendDatabase
{
    private readonly Reopener _openings;
    private volatile bool _hasWritten;
    private int _isDisposed;

    private Database(Opening first, string location, DatabaseSettings settings) =>
        (_openings, Limits) = (new Reopener(first, location, settings), settings.Limits);

    public Limits Limits { get; }

    /// <inheritdoc cref="Reopener.Stopped"/>
    public Task<ProblemException> Stopped => _openings.Stopped;

    private Opening Open => _openings.Current;

    /// <summary>A database that keeps nothing on disk, and does not keep its documents' bytes.</summary>
    public static Database InMemory(DatabaseSettings settings) => new(new Opening(null, settings), "", settings);

    /// <summary>Starts to open a database. <see cref="WaitUntilReadyAsync"/> tells when it has recovered.</summary>
    /// <param name="location">A folder, or a <c>postgres://</c> URL.</param>
    /// <param name="settings">How to open it.</param>
    public static Database Start(string location, DatabaseSettings settings) =>
        new(Opening.Of(location, settings), location, settings);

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

    /// <inheritdoc cref="Reopener.WaitUntilReadyAsync"/>
    public Task WaitUntilReadyAsync(CancellationToken cancellation) => _openings.WaitUntilReadyAsync(cancellation);

    public async Task<ClusterInfo> DescribeAsync(CancellationToken cancellationToken = default)
    {
        var (point, sizes) = await Open.Catalog.MeasureAsync(cancellationToken).Translated().ConfigureAwait(false);
        SiteInfo[] sites =
        [
            .. sizes.Select(
                size => new SiteInfo(
                    size.Site, point.Hosts[size.Site], size.Sources, size.Nodes, size.Edges, size.HeapBytes,
                    point.Lags[size.Site])
                {
                    Segments = size.SegmentCount,
                    SegmentBytes = size.SegmentBytes,
                }),
        ];
        return new ClusterInfo(point.Version, Open.Actors.Topology.Members, sites)
        {
            DatabaseBytes =
                await Task.Run(() => Open.Store?.MeasureDisk().Used, cancellationToken).Translated().ConfigureAwait(false),
        };
    }

    /// <summary>Null if it keeps nothing on disk.</summary>
    public DiskUse? MeasureDisk() =>
        Open.Store?.MeasureDisk() is { } stored ? stored with { Used = stored.Used + Open.Segments!.Bytes } : null;

    public QueryResult Verify() => new(Open.Catalog.VerifyAsync().Translated());

    public QueryResult ListQueries() => new(Open.Actors.Census.ListAsync().Translated());

    public Task CancelQueryAsync(string id, CancellationToken cancellationToken = default) =>
        Open.Actors.Census.CancelAsync(id, cancellationToken).Translated();

    public void Announce(string address) => _openings.Announce(address);

    /// <inheritdoc cref="Reading.QueryRunner.CompileAsync"/>
    public Task<T> CompileAsync<T>(Query query, Func<IQueryProgram, T> use, CancellationToken cancellation) =>
        Open.Queries.CompileAsync(query, use, cancellation);

    public QueryResult Query(Query query) => new(Open.Queries.RunAsync(query).Translated());

    public Task<WriteResult> WriteAsync(
        WriteBatch batch, WriteConditions? conditions = null, CancellationToken cancellationToken = default) =>
        Written(() => Open.Writes.WriteAsync(batch, conditions, cancellationToken));

    public Task<WriteResult> PatchAsync(
        string name, string patch, WriteConditions? conditions = null, CancellationToken cancellationToken = default) =>
        Written(() => Open.Writes.PatchAsync(name, patch, conditions, cancellationToken));

    public Task<WriteResult> RestoreAsync(Stream backup, bool replace = false, CancellationToken cancellationToken = default) =>
        RestoreIfAsync(backup, replace, WriteConditions.None, cancellationToken);

    public Task<WriteResult> RestoreIfAsync(
        Stream backup, bool replace, WriteConditions conditions, CancellationToken cancellationToken = default) =>
        Written(async () =>
        {
            List<ViewDefinition> views = [];
            var sources = await Open.Writes.RestoreAsync(backup, replace, conditions, views, cancellationToken)
                .ConfigureAwait(false);
            var mayBeRepeated = conditions.IdempotencyKey is not null;
            return new WriteResult(
                await Open.ViewWrites.RestoreAsync(views, sources.Version, replace, mayBeRepeated, cancellationToken)
                    .ConfigureAwait(false));
        });

    public Task<SourcesAt> SourcesAsync(string prefix, CancellationToken cancellation) =>
        Open.Catalog.ListAsync(prefix, cancellation).Translated();

    public async IAsyncEnumerable<SourceInfo> ListAsync(
        string prefix = "", [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        foreach (var source in (await SourcesAsync(prefix, cancellationToken).ConfigureAwait(false)).Sources)
        {
            yield return SourceCatalog.InfoOf(source);
        }
    }

    public Task GetAsync(string name, Func<SourceInfo, Stream> destination, CancellationToken cancellationToken = default) =>
        Open.Catalog.GetAsync(name, destination, cancellationToken).Translated();

    public async Task BackupAsync(Stream destination, CancellationToken cancellationToken = default)
    {
        var views = await Open.Views.FindAsync(null, 0, cancellationToken).Translated().ConfigureAwait(false);
        await Backup.WriteAsync(Open.Catalog, Open.Actors.Archive, Open.Store, views, destination, cancellationToken)
            .Translated().ConfigureAwait(false);
    }

    public Task KeepHistoryAsync(HistoryLength length, CancellationToken cancellationToken = default) =>
        Open.HistoryWrites.KeepAsync(length, cancellationToken).Translated();

    /// <inheritdoc cref="HistoryCatalog.LogAsync"/>
    public IAsyncEnumerable<(long Version, List<LogEntry> Entries)> LogPagesAsync(
        string? source, CancellationToken cancellation) =>
        Open.History.LogAsync(source, cancellation).Translated(cancellation);

    public IAsyncEnumerable<LogEntry> LogAsync(string? source = null, CancellationToken cancellationToken = default) =>
        LogPagesAsync(source, cancellationToken).SelectMany(page => page.Entries);

    public Task<(long Version, List<SourceInfo> Sources)> SourcesAtAsync(
        VersionOrTime at, string prefix, CancellationToken cancellation) =>
        Open.History.ListAsync(at, prefix, cancellation).Translated();

    public async IAsyncEnumerable<SourceInfo> ListAtAsync(
        VersionOrTime at, string prefix = "", [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var (_, sources) = await SourcesAtAsync(at, prefix, cancellationToken).ConfigureAwait(false);
        foreach (var source in sources) yield return source;
    }

    public Task GetAtAsync(
        VersionOrTime at, string name, Func<SourceInfo, Stream> destination, CancellationToken cancellationToken = default) =>
        Open.History.GetAsync(at, name, destination, cancellationToken).Translated();

    public Task<long> CreateViewAsync(string name, Query query, CancellationToken cancellationToken = default) =>
        CreateViewIfAsync(name, query, WriteConditions.None, cancellationToken);

    public async Task<long> CreateViewIfAsync(
        string name, Query query, WriteConditions conditions, CancellationToken cancellationToken = default)
    {
        async Task<WriteResult> CreateAsync() =>
            new(await Open.ViewWrites.CreateAsync(name, query, conditions, cancellationToken).ConfigureAwait(false));
        return (await Written(CreateAsync).ConfigureAwait(false)).Version;
    }

    public Task<long> DropViewAsync(string name, CancellationToken cancellationToken = default) =>
        DropViewIfAsync(name, WriteConditions.None, cancellationToken);

    public Task<long> DropViewIfAsync(string name, WriteConditions conditions, CancellationToken cancellationToken = default) =>
        Open.ViewWrites.DropAsync(name, conditions, cancellationToken).Translated();

    public Task<(long Version, List<ViewInfo> Views)> ViewsAsync(CancellationToken cancellation) =>
        Open.Views.ListAsync(cancellation).Translated();

    public async IAsyncEnumerable<ViewInfo> ListViewsAsync([EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        foreach (var view in (await ViewsAsync(cancellationToken).ConfigureAwait(false)).Views) yield return view;
    }

    public QueryResult ReadView(string name) => new(Open.Views.ReadAsync(name, at: null).Translated());

    public QueryResult ReadViewAt(VersionOrTime at, string name) => new(Open.Views.ReadAsync(name, at).Translated());

    public IAsyncEnumerable<IReadOnlyList<ViewEventPart>> WatchPartsAsync(
        string name, long? since, CancellationToken cancellation) =>
        Open.Views.WatchAsync(name, since, cancellation).Translated(cancellation);

    public async IAsyncEnumerable<ViewEvent> WatchAsync(
        string name, long? since = null, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var parts = WatchPartsAsync(name, since, cancellationToken).SelectMany(some => some);
        await foreach (var news in ViewEventPart.JoinAsync(parts).ConfigureAwait(false)) yield return news;
    }

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) == 1) return;
        if ((_hasWritten || Open.Actors.WantsTidying) && Open.Store is not null && Open.Actors.Topology is SingleProcess)
        {
            await Open.Actors.Archive.CatchUpAsync().ConfigureAwait(false);
            await Open.Actors.TidyAsync(Open.Segments!.Bytes).ConfigureAwait(false);
        }
        await _openings.DisposeAsync().ConfigureAwait(false);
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
