namespace Wend.Client;

/// <summary>
/// A Wend database, embedded or on a server. It is safe to use from many threads. Every method reports a refusal or
/// failure as a <see cref="WendException"/>. A write that returns is durable, and every later read sees it.
/// </summary>
public interface IWendDatabase : IAsyncDisposable
{
    /// <summary>Asks a question of one version of the database. The query starts when its result is first read.</summary>
    /// <param name="query">The question.</param>
    QueryResult Query(Query query);

    /// <summary>Adds, replaces and deletes sources: all of them as one new version, or none.</summary>
    /// <param name="batch">The changes.</param>
    /// <param name="conditions">What must hold for the write to happen.</param>
    /// <param name="cancellationToken">
    /// Stops the wait. The write may still commit, as it may after <see cref="WendError.Unavailable"/>.
    /// </param>
    Task<WriteResult> WriteAsync(
        WriteBatch batch, WriteConditions? conditions = null, CancellationToken cancellationToken = default);

    /// <summary>Changes part of a source.</summary>
    /// <param name="name">The source.</param>
    /// <param name="patch">
    /// A JSON Patch for a JSON document, or <c>{"add": [[source, label, target]], "remove": [...]}</c> for a graph.
    /// </param>
    /// <param name="conditions">What must hold for the write to happen.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    Task<WriteResult> PatchAsync(
        string name, string patch, WriteConditions? conditions = null, CancellationToken cancellationToken = default);

    /// <summary>The sources of one version, in order of their names.</summary>
    /// <param name="prefix">What their names must start with.</param>
    /// <param name="cancellationToken">Stops the listing.</param>
    IAsyncEnumerable<SourceInfo> ListAsync(string prefix = "", CancellationToken cancellationToken = default);

    /// <summary>
    /// Copies out a document's bytes as they were loaded. A graph or a patched document is written anew. If this returns, the
    /// copy is whole.
    /// </summary>
    /// <param name="name">The source.</param>
    /// <param name="destination">Is told about the source, and gives the stream to write to, which is left open.</param>
    /// <param name="cancellationToken">Stops the copy.</param>
    Task GetAsync(string name, Func<SourceInfo, Stream> destination, CancellationToken cancellationToken = default);

    /// <summary>
    /// Creates or redefines a view, whose answer is then kept current. Returns the version at which it is filled.
    /// </summary>
    /// <param name="name">The view's name.</param>
    /// <param name="query">Any query without a witness, count or limit.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    Task<long> CreateViewAsync(string name, Query query, CancellationToken cancellationToken = default);

    /// <summary>As <see cref="CreateViewAsync"/>, under conditions. A view changes when it is redefined.</summary>
    /// <param name="name">The view's name.</param>
    /// <param name="query">Any query without a witness, count or limit.</param>
    /// <param name="conditions">What must hold for the view to be created.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    Task<long> CreateViewIfAsync(
        string name, Query query, WriteConditions conditions, CancellationToken cancellationToken = default) =>
        throw TakesNoConditions();

    /// <summary>Drops a view, which ends its subscriptions. Returns the database's version.</summary>
    /// <param name="name">The view's name.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    Task<long> DropViewAsync(string name, CancellationToken cancellationToken = default);

    /// <summary>As <see cref="DropViewAsync"/>, under conditions.</summary>
    /// <param name="name">The view's name.</param>
    /// <param name="conditions">What must hold for the view to be dropped.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    Task<long> DropViewIfAsync(string name, WriteConditions conditions, CancellationToken cancellationToken = default) =>
        throw TakesNoConditions();

    /// <summary>The views, in order of their names.</summary>
    /// <param name="cancellationToken">Stops the listing.</param>
    IAsyncEnumerable<ViewInfo> ListViewsAsync(CancellationToken cancellationToken = default);

    /// <summary>A view's rows at the current version.</summary>
    /// <param name="name">The view's name.</param>
    QueryResult ReadView(string name);

    /// <summary>
    /// Follows a view: every change, in order, once, and whole. A lost connection is resumed. It throws
    /// <see cref="WendError.NotFound"/> if the view is dropped, and <see cref="WendError.Conflict"/> if it is redefined.
    /// </summary>
    /// <param name="name">The view's name.</param>
    /// <param name="since">
    /// The version of the last event handled. Without it, or if what follows it is no longer kept, a snapshot comes first.
    /// </param>
    /// <param name="cancellationToken">Ends the subscription.</param>
    IAsyncEnumerable<ViewEvent> WatchAsync(string name, long? since = null, CancellationToken cancellationToken = default);

    /// <summary>
    /// The queries and view fills that are running on any member, oldest first. Each row has <c>id</c>, <c>query</c>,
    /// <c>seconds</c>, <c>memory</c> and <c>member</c>. A member that does not answer is named in a warning.
    /// </summary>
    QueryResult ListQueries() => throw KeepsNoQueries();

    /// <summary>Stops a running query, which then fails with <see cref="WendError.TimedOut"/>, or fails a view's fill.</summary>
    /// <param name="id">From <see cref="ListQueries"/>.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    Task CancelQueryAsync(string id, CancellationToken cancellationToken = default) => throw KeepsNoQueries();

    /// <summary>
    /// Reads every checksum of what is stored, and fetches a damaged local copy again. Each row has <c>site</c>, <c>segment</c>,
    /// <c>bytes</c> and <c>state</c>, which is <c>whole</c>, <c>repaired</c> or <c>damaged</c>.
    /// </summary>
    QueryResult Verify() => throw new WendException(WendError.BadInput, "this database keeps no checksums");

    /// <summary>The members and sites, with their sizes.</summary>
    /// <param name="cancellationToken">Stops the wait.</param>
    Task<ClusterInfo> DescribeAsync(CancellationToken cancellationToken = default);

    /// <summary>
    /// Writes one version of everything to a stream, which any kind of Wend database can restore. If this returns, the backup
    /// is whole.
    /// </summary>
    /// <param name="destination">Left open.</param>
    /// <param name="cancellationToken">Stops the backup.</param>
    Task BackupAsync(Stream destination, CancellationToken cancellationToken = default);

    /// <summary>Makes the content of a backup the next version.</summary>
    /// <param name="backup">Left open.</param>
    /// <param name="replace">Whether to drop what the database holds. Otherwise it must be empty.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    Task<WriteResult> RestoreAsync(Stream backup, bool replace = false, CancellationToken cancellationToken = default);

    /// <summary>As <see cref="RestoreAsync"/>, under conditions.</summary>
    /// <param name="backup">Left open.</param>
    /// <param name="replace">Whether to drop what the database holds. Otherwise it must be empty.</param>
    /// <param name="conditions">The database's version, an idempotency key, or both.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    Task<WriteResult> RestoreIfAsync(
        Stream backup, bool replace, WriteConditions conditions, CancellationToken cancellationToken = default) =>
        throw TakesNoConditions();

    /// <summary>
    /// Makes the database keep its past from now on, changes for how long, or drops that past. It makes no version.
    /// </summary>
    /// <param name="length">How much to keep.</param>
    /// <param name="cancellationToken">Stops the wait. To begin a history takes as long as a backup.</param>
    Task KeepHistoryAsync(HistoryLength length, CancellationToken cancellationToken = default) => throw KeepsNoHistory();

    /// <summary>The commits that the history has, newest first.</summary>
    /// <param name="source">If given, only the commits that changed this source, each with that name alone.</param>
    /// <param name="cancellationToken">Stops the listing.</param>
    IAsyncEnumerable<LogEntry> LogAsync(string? source = null, CancellationToken cancellationToken = default) =>
        throw KeepsNoHistory();

    /// <summary>As <see cref="ListAsync"/>, for a version that the history has.</summary>
    /// <param name="at">The version.</param>
    /// <param name="prefix">What the names must start with.</param>
    /// <param name="cancellationToken">Stops the listing.</param>
    IAsyncEnumerable<SourceInfo> ListAtAsync(
        VersionOrTime at, string prefix = "", CancellationToken cancellationToken = default) => throw KeepsNoHistory();

    /// <summary>As <see cref="GetAsync"/>, for a version that the history has.</summary>
    /// <param name="at">The version.</param>
    /// <param name="name">The source.</param>
    /// <param name="destination">Is told about the source, and gives the stream to write to, which is left open.</param>
    /// <param name="cancellationToken">Stops the copy.</param>
    Task GetAtAsync(
        VersionOrTime at, string name, Func<SourceInfo, Stream> destination, CancellationToken cancellationToken = default) =>
        throw KeepsNoHistory();

    /// <summary>The rows that a view's present query gives for a version that the history has.</summary>
    /// <param name="at">The version.</param>
    /// <param name="name">The view's name.</param>
    QueryResult ReadViewAt(VersionOrTime at, string name) => throw KeepsNoHistory();

    private static WendException KeepsNoHistory() => new(WendError.BadInput, "this database keeps no history");

    private static WendException KeepsNoQueries() => new(WendError.BadInput, "this database keeps no list of queries");

    private static WendException TakesNoConditions() => new(WendError.BadInput, "this database takes no conditions here");
}
