using Google.Protobuf;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Cluster.Commits;

/// <summary>How a caller outside the actors reaches them.</summary>
internal interface IPost
{
    void Send(IRouted message);

    /// <summary>Sends a message, again if need be, until it is answered.</summary>
    /// <param name="message">The message.</param>
    /// <param name="workBytes">How much data the receiver must get through first, which earns it more time.</param>
    /// <param name="cancellation">Stops the wait.</param>
    /// <exception cref="ProblemException">It was refused, or no answer came.</exception>
    Task<object> AskAsync(IRouted message, long workBytes, CancellationToken cancellation);
}

/// <summary>
/// The writer's side of the commit protocol: get ids from the sites, have them prepare, ask the sequencer to commit.
/// </summary>
internal sealed class Transaction(
    IPost post, SiteLayout layout, IBlobStore? blobs, WriteBegun begun, string? idempotencyKey) : IDisposable
{
    /// <summary>A commit lists the ids of up to this many sources. With more, every site prepares instead.</summary>
    private const int MostListed = 4096;

    private const int NodesWorthCores = 100_000;

    private bool _hasEnded;

    public long Id => begun.Transaction;

    /// <summary>Whether a write with this idempotency key was committed before.</summary>
    public bool IsRepeat => begun.IsRepeat;

    /// <inheritdoc cref="CommitWrite.LeastVersion"/>
    public long LeastVersion { get; set; }

    public static async Task<Transaction> BeginAsync(
        IPost post, SiteLayout layout, IBlobStore? blobs, string? idempotencyKey, CancellationToken cancellation)
    {
        var begun = (WriteBegun)await post.AskAsync(new BeginWrite(idempotencyKey), 0, cancellation);
        return new(post, layout, blobs, begun, idempotencyKey);
    }

    /// <summary>A place for bytes that will belong to the source of a name.</summary>
    public PayloadWriter PayloadFor(string name) =>
        new(blobs, BlobInfo.New(layout.SiteOfName(System.Text.Encoding.UTF8.GetBytes(name)), Id));

    /// <summary>Returns the version, or null if the premise no longer holds. The changes are used up.</summary>
    public async Task<long?> CommitAsync(
        IReadOnlyList<SourceChange> changes, Premise? premise, ulong fingerprint, CancellationToken cancellation)
    {
        var router = new ChangeRouter(layout, IsRepeat ? [] : changes);
        var interned = await Task.WhenAll(router.Names.Select(async (names, site) => names.Count == 0
            ? null
            : (NamesInterned)await post.AskAsync(
                new InternNames(site, names), names.Nodes.Bytes.LongLength + names.Sources.Bytes.Length, cancellation)));
        var routed = router.Route([.. interned.Select(reply => reply?.Ids ?? new IdBatch([], []))]);

        var commit = new Commit { Transaction = Id, IsUnlisted = routed[0].Parts.Count > MostListed };
        if (!commit.IsUnlisted)
        {
            foreach (var part in routed[0].Parts)
            {
                (part.Kind == ChangeKind.Replace ? commit.Replaced : commit.Edited).Add(part.Source);
            }
        }

        (int Site, SiteChange Change)[] changed =
            [.. routed.Index().Where(site => commit.IsUnlisted || site.Item.Parts.Any(part => !part.IsEmpty))];
        var isLarge = changed.Sum(site => site.Change.Parts.Sum(part => (long)(part.Document?.Count ?? 0))) > NodesWorthCores;
        var payloads = Cores.Share(changed.Length, isLarge ? 1 : int.MaxValue, some => Array.ConvertAll(changed[some], Store));
        List<Task> prepared = [];
        long size = 0;
        foreach (var ((site, change), payload) in changed.Zip(payloads.SelectMany(some => some)))
        {
            commit.Sites |= 1UL << site;
            size += blobs is null ? long.MaxValue / SiteLayout.MaxSites : payload.Length;
            prepared.Add(post.AskAsync(new Prepare(site, Id, interned[site]?.Incarnation, payload, change), 0, cancellation));
        }
        await Task.WhenAll(prepared);

        var request = new CommitWrite(commit.ToByteArray(), premise, idempotencyKey, fingerprint, begun.Version);
        var outcome = await post.AskAsync(request with { LeastVersion = LeastVersion }, size, cancellation);
        _hasEnded = true;
        return (outcome as Committed)?.Version;
    }

    public void Renew() => post.Send(new RenewWrite(Id));

    /// <summary>Aborts the transaction, unless it has committed or is about to.</summary>
    public void Dispose()
    {
        if (!_hasEnded) post.Send(new AbortWrite(Id));
    }

    private Payload Store((int Site, SiteChange Change) own) => blobs is null
        ? Payload.Empty
        : PayloadWriter.Write(blobs, BlobInfo.New(own.Site, Id), output =>
            PieceWriter.Write(PieceWriter.PiecesOf(own.Change.Names, own.Change.Parts), output));
}
