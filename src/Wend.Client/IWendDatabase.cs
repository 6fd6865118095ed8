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
    /// <param name="cancellationToken">Stops the wait. The write may still commit, as it may after <see cref="WendError.Unavailable"/>.</param>
    Task<WriteResult> WriteAsync(WriteBatch batch, WriteConditions? conditions = null, CancellationToken cancellationToken = default);

    /// <summary>Changes part of a source.</summary>
    /// <param name="name">The source.</param>
    /// <param name="patch">A JSON Patch for a JSON document, or <c>{"add": [[source, label, target]], "remove": [...]}</c> for a graph.</param>
    /// <param name="conditions">What must hold for the write to happen.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    Task<WriteResult> PatchAsync(string name, string patch, WriteConditions? conditions = null, CancellationToken cancellationToken = default);

    /// <summary>The sources of one version, in order of their names.</summary>
    /// <param name="prefix">What their names must start with.</param>
    /// <param name="cancellationToken">Stops the listing.</param>
    IAsyncEnumerable<SourceInfo> ListAsync(string prefix = "", CancellationToken cancellationToken = default);

    /// <summary>Copies out a document's bytes as they were loaded. A graph or a patched document is written anew.</summary>
    /// <param name="name">The source.</param>
    /// <param name="destination">Is told about the source, and gives the stream to write to, which is left open.</param>
    /// <param name="cancellationToken">Stops the copy.</param>
    Task GetAsync(string name, Func<SourceInfo, Stream> destination, CancellationToken cancellationToken = default);

    /// <summary>The members and sites, with their sizes.</summary>
    /// <param name="cancellationToken">Stops the wait.</param>
    Task<ClusterInfo> DescribeAsync(CancellationToken cancellationToken = default);

    /// <summary>Writes one version of everything to a stream, which any kind of Wend database can restore.</summary>
    /// <param name="destination">Left open.</param>
    /// <param name="cancellationToken">Stops the backup.</param>
    Task BackupAsync(Stream destination, CancellationToken cancellationToken = default);

    /// <summary>Makes the content of a backup the next version.</summary>
    /// <param name="backup">Left open.</param>
    /// <param name="replace">Whether to drop what the database holds. Otherwise it must be empty.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    Task<WriteResult> RestoreAsync(Stream backup, bool replace = false, CancellationToken cancellationToken = default);
}
