using Google.Protobuf;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.History;
using Wend.Cluster.Journal.Segments;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Changes;
using Wend.Graph.Edges;
using Wend.Graph.History;

namespace Wend.Cluster.Commits;

/// <summary>How a caller outside the actors reaches them.</summary>
internal interface IPost
{
    /// <summary>Whether every request fails from now on.</summary>
    bool HasFailed => false;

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
    IPost post, SiteLayout layout, SegmentCache? cache, WriteBegun begun, string? idempotencyKey) : IDisposable
{
    /// <summary>A commit lists the ids of up to this many sources. With more, every site prepares instead.</summary>
    private const int MostListed = 4096;

    private const int NodesWorthCores = 100_000;

    private readonly SiteShare[] _shares =
        [.. Enumerable.Range(0, layout.SiteCount).Select(site => new SiteShare(site, begun.Transaction, layout, cache))];

    private readonly Commit _commit = new() { Transaction = begun.Transaction };
    private Task _recording = Task.CompletedTask;
    private bool _isLarge;
    private bool _hasPrepared;
    private bool _hasEnded;

    /// <summary>The parsed sources of about so many bytes are worth <see cref="AddAsync"/>, which lets go of them.</summary>
    public long BatchBytes { get; set; } = cache is null ? long.MaxValue : Math.Min(8 << 20, ProcessHeap.Limit / 64);

    public IBlobStore? Blobs => cache?.Blobs;

    public long Id => begun.Transaction;

    /// <summary>Whether a write with this idempotency key was committed before.</summary>
    public bool IsRepeat => begun.IsRepeat;

    /// <inheritdoc cref="CommitWrite.LeastVersion"/>
    public long LeastVersion { get; set; }

    /// <summary>That of the history in which it must record its changes, or zero.</summary>
    public long Era => begun.Era;

    /// <summary>Takes its changes for that history.</summary>
    public ChangeRecorder? Recorder { get; set; }

    /// <summary>The commit's time, if the user has given one.</summary>
    public DateTimeOffset? GivenTime { get; set; }

    /// <summary>A history that is to take the place of any other, and the time of its last commit.</summary>
    public (HistoryRecord Record, CommitTime LastTime)? Restored { get; set; }

    public static async Task<Transaction> BeginAsync(
        IPost post, SiteLayout layout, SegmentCache? cache, string? idempotencyKey, CancellationToken cancellation)
    {
        var begun = (WriteBegun)await post.AskAsync(new BeginWrite(idempotencyKey), 0, cancellation);
        return new(post, layout, cache, begun, idempotencyKey);
    }

    /// <summary>A place for bytes that will belong to the source of a name.</summary>
    public PayloadWriter PayloadFor(string name) =>
        new(cache?.Blobs, BlobInfo.New(layout.SiteOfName(System.Text.Encoding.UTF8.GetBytes(name)), Id));

    /// <summary>Stores a batch of a large write ahead of the rest. The changes are used up.</summary>
    public Task AddAsync(IReadOnlyList<SourceChange> changes, CancellationToken cancellation)
    {
        _isLarge = true;
        return StoreAsync(changes, cancellation);
    }

    /// <summary>After this, a source may be added a second time, and that then counts.</summary>
    public void CloseSegments() => Array.ForEach(_shares, share => share.CloseSegment());

    /// <summary>Takes the last changes, and uses them up. Returns the version, or null if the premise no longer holds.</summary>
    public async Task<long?> CommitAsync(
        IReadOnlyList<SourceChange> changes, Premise? premise, ulong fingerprint, CancellationToken cancellation)
    {
        await StoreAsync(changes, cancellation);
        var preparing = Array.FindAll(_shares, share => _commit.IsUnlisted || share.HasContent);
        var requests = Cores.Share(preparing.Length, _isLarge
            ? 1
            : int.MaxValue, some => Array.ConvertAll(preparing[some], share => share.Finish()))
            .SelectMany(some => some);

        _hasPrepared = true;
        List<Task> prepared = [];
        long size = 0;
        foreach (var prepare in requests)
        {
            var segmentBytes = prepare.Segments.Sum(segment => segment.Length);
            _commit.Sites |= 1UL << prepare.Site;
            size += cache is null ? long.MaxValue / SiteLayout.MaxSites : prepare.Change.Length + segmentBytes;
            prepared.Add(post.AskAsync(prepare, segmentBytes, cancellation));
        }
        await Task.WhenAll([.. prepared, _recording]);
        Recorder?.Store();

        var time = CommitTime.Of(GivenTime ?? DateTimeOffset.UtcNow);
        _commit.Time = Math.Max(time.Milliseconds, Restored?.LastTime.Milliseconds ?? 0);
        var request = new CommitWrite(_commit.ToByteArray(), premise, idempotencyKey, fingerprint, begun.Version)
        {
            LeastVersion = LeastVersion,
            Era = Era,
            IsDated = GivenTime is not null,
            RestoredHistory = Restored?.Record.ToByteArray(),
        };
        var outcome = await post.AskAsync(request, size, cancellation);
        _hasEnded = true;
        return (outcome as Committed)?.Version;
    }

    public void Renew() => post.Send(new RenewWrite(Id));

    /// <summary>Aborts the transaction, unless it has committed or is about to.</summary>
    public void Dispose()
    {
        if (!_hasEnded) post.Send(new AbortWrite(Id));
        foreach (var share in _shares)
        {
            if (_hasPrepared) share.Dispose();
            else share.Abandon();
        }
    }

    private async Task StoreAsync(IReadOnlyList<SourceChange> changes, CancellationToken cancellation)
    {
        // Changes are recorded beside their way to the sites, unless routing is to rewrite a list of edges in place.
        await _recording;
        if (Recorder is { } recorder && !IsRepeat)
        {
            List<SourceChange> recorded = [.. changes];
            _recording = Task.Run(() => recorded.ForEach(recorder.Record), cancellation);
            if (recorded.Exists(change => change.Content is EdgeList)) await _recording;
        }

        var router = new ChangeRouter(layout, IsRepeat ? [] : changes);
        var routed =
            router.Route(await Task.WhenAll(router.Names.Select((names, site) => InternAsync(site, names, cancellation))));
        List(routed[0].Parts);

        var nodeCount = routed.SelectMany(change => change.Parts)
            .Sum(part => (part.Document?.Count ?? 0) + part.Edges.Sum(run => (long)run.Length));
        Cores.Share(_shares.Length, nodeCount > NodesWorthCores ? 1 : int.MaxValue, sites =>
        {
            for (var site = sites.Start.Value; site < sites.End.Value; site++) _shares[site].Add(routed[site], _isLarge);
            return true;
        });
    }

    private async Task<IdBatch> InternAsync(int site, NameBatch names, CancellationToken cancellation)
    {
        if (names.Count == 0) return new IdBatch([], []);
        var bytes = names.Nodes.Bytes.LongLength + names.Sources.Bytes.Length;
        var interned = (NamesInterned)await post.AskAsync(new InternNames(site, Id, names), bytes, cancellation);
        _shares[site].NoteIncarnation(interned.Incarnation);
        return interned.Ids;
    }

    private void List(IReadOnlyList<SourcePart> parts)
    {
        _commit.IsUnlisted |= _commit.Replaced.Count + _commit.Edited.Count + parts.Count > MostListed;
        if (_commit.IsUnlisted)
        {
            _commit.Replaced.Clear();
            _commit.Edited.Clear();
            return;
        }
        foreach (var part in parts) (part.Kind == ChangeKind.Replace ? _commit.Replaced : _commit.Edited).Add(part.Source);
    }
}
