using Wend.Cluster.Catalog;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Segments;
using Wend.Cluster.Reading;
using Wend.Cluster.Views;
using Wend.Cluster.Writing;
using Wend.Graph;

namespace Wend.Cluster;

/// <summary>One opening of a database: its store, its actors, and all that was read into memory through them.</summary>
internal sealed class Opening : IAsyncDisposable
{
    private readonly Lazy<Task> _closing;

    /// <param name="store">Null to keep nothing on disk. It is closed with this.</param>
    /// <param name="settings">How to open it.</param>
    public Opening(SqlStore? store, DatabaseSettings settings)
    {
        Store = store;
        Segments = store?.OpenCache(settings.CacheFolder);
        var layout = store?.Layout ?? new SiteLayout(settings.Sites ?? SiteLayout.UsualSites);
        Actors = new ActorRuntime(layout, store, Segments, settings);
        Queries = new QueryRunner(Actors.Reads, settings.Limits, settings.TimeLimit)
        {
            Past = Actors.Past,
            Attached = settings.Attached,
        };
        Catalog = new SourceCatalog(Actors.Reads, store);
        Writes = new Writes(Actors.Post, Actors.Layout, Segments, Catalog, Actors.Archive, settings.Limits);
        History = new HistoryCatalog(Actors.Archive, Catalog, layout, Segments);
        HistoryWrites = new HistoryWrites(Actors.Post, layout, Actors.Archive, Catalog);
        Views = new LiveViews(Actors.Post, Queries);
        ViewWrites = new ViewWrites(Actors.Post, Views, Writes, Queries);
        _closing = new(CloseAsync);
    }

    public SqlStore? Store { get; }

    public SegmentCache? Segments { get; }

    public ActorRuntime Actors { get; }

    public QueryRunner Queries { get; }

    public SourceCatalog Catalog { get; }

    public Writes Writes { get; }

    public HistoryCatalog History { get; }

    public HistoryWrites HistoryWrites { get; }

    public LiveViews Views { get; }

    public ViewWrites ViewWrites { get; }

    /// <param name="location">A folder, or a <c>postgres://</c> URL.</param>
    /// <param name="settings">How to open it.</param>
    public static Opening Of(string location, DatabaseSettings settings)
    {
        var store = SqlStore.Open(location, settings.Sites, !settings.MustExist, settings.Member?.Address.ToString());
        try
        {
            return new Opening(store, settings);
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    public ValueTask DisposeAsync() => new(_closing.Value);

    private async Task CloseAsync()
    {
        await Actors.DisposeAsync().ConfigureAwait(false);
        Segments?.Close();
        Store?.Dispose();
    }
}
