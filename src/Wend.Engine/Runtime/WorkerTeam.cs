using System.Diagnostics;
using System.Runtime.InteropServices;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Engine.Runtime;

/// <summary>The sites' side of a read.</summary>
internal interface IWorker
{
    /// <exception cref="ProblemException">The request went over a limit.</exception>
    WorkReply Handle(WorkRequest request);
}

/// <summary>Carries a request to a worker exactly once, and its reply back.</summary>
/// <exception cref="ProblemException">The worker refused, or did not answer.</exception>
internal delegate Task<WorkReply> WorkerChannel(int worker, WorkRequest request);

/// <summary>A coordinator's workers: who has which site, and a count of all that is exchanged with them.</summary>
internal sealed class WorkerTeam
{
    private readonly SiteLayout _layout;
    private readonly IReadOnlyList<int[]> _sitesByWorker;
    private readonly WorkerChannel _channel;
    private readonly int[] _workerOfSite;
    private readonly long[] _visitCounts;

    public WorkerTeam(SiteLayout layout, IReadOnlyList<int[]> sitesByWorker, WorkerChannel channel)
    {
        (_layout, _sitesByWorker, _channel) = (layout, sitesByWorker, channel);
        _visitCounts = new long[sitesByWorker.Count];
        _workerOfSite = new int[layout.SiteCount];
        foreach (var (worker, sites) in sitesByWorker.Index())
        {
            foreach (var site in sites) _workerOfSite[site] = worker;
        }
    }

    public int Count => _visitCounts.Length;

    public IReadOnlyList<int[]> SitesByWorker => _sitesByWorker;

    public int[] WorkerOfSite => _workerOfSite;

    public long MessageCount { get; private set; }

    /// <summary>The bytes that have passed through the coordinator.</summary>
    public long ByteCount { get; private set; }

    /// <summary>The bytes that have gone straight from worker to worker.</summary>
    public long PeerByteCount { get; private set; }

    /// <summary>The rounds of all its exchanges.</summary>
    public long RoundCount { get; private set; }

    public Warnings Warnings { get; } = new();

    public long VisitCount => _visitCounts.Sum();

    public int WorkerOf(NodeId node) => _workerOfSite[_layout.SiteOf(node)];

    public int WorkerOf(string name) => _workerOfSite[_layout.SiteOfName(System.Text.Encoding.UTF8.GetBytes(name))];

    /// <summary>The same workers, with counts of their own, for a part of a query whose requests travel inside others.</summary>
    public WorkerTeam OfPart(int part) =>
        new(_layout, _sitesByWorker, (worker, request) =>
            _channel(worker, new ForPart(part, request with { Delivery = null }) { Delivery = request.Delivery }));

    /// <summary>The same workers, for requests that are not counted.</summary>
    public WorkerTeam Uncounted() => new(_layout, _sitesByWorker, _channel);

    /// <summary>Packs items for the workers that own their nodes.</summary>
    public byte[][] Distribute<T>(IEnumerable<T> items, Func<T, NodeId> nodeOf)
        where T : unmanaged
    {
        var shares = Array.ConvertAll(_visitCounts, _ => new List<T>());
        foreach (var item in items) shares[WorkerOf(nodeOf(item))].Add(item);
        return Array.ConvertAll(shares, share => Packing.Pack<T>(CollectionsMarshal.AsSpan(share)));
    }

    public async Task<TReply> AskAsync<TReply>(int worker, WorkRequest<TReply> request)
        where TReply : WorkReply => (await AskEachAsync<TReply>(other => other == worker ? request : null))[0];

    public Task<List<TReply>> AskAllAsync<TReply>(WorkRequest<TReply> request)
        where TReply : WorkReply => AskEachAsync(_ => request);

    /// <summary>Asks all workers that there is a request for at once, and returns their replies in order.</summary>
    public async Task<List<TReply>> AskEachAsync<TReply>(Func<int, WorkRequest<TReply>?> requestFor)
        where TReply : WorkReply => [.. (await AskSomeAsync(requestFor)).OfType<TReply>()];

    /// <summary>
    /// An <b>exchange</b>: asks some workers, and then round by round those for which the others have something, until none has.
    /// A round ends before the next begins, so each bucket is delivered once, and a quiet round means that all is done.
    /// </summary>
    /// <param name="first">Gives the requests of the first round.</param>
    /// <param name="again">The request of the later ones.</param>
    /// <returns>Each worker's latest reply, if it was asked. The exchange ends early if one has given up.</returns>
    public async Task<TReply?[]> ExchangeAsync<TReply>(Func<int, WorkRequest<TReply>?> first, WorkRequest<TReply> again)
        where TReply : WorkReply
    {
        var latest = await RoundAsync(first, []);
        for (var replies = latest; !Array.Exists(replies, reply => reply?.HasGivenUp == true);)
        {
            var buckets = BucketsIn(replies);
            if (buckets is []) break;

            replies =
                await RoundAsync(worker => Array.Exists(buckets, bucket => bucket.Worker == worker) ? again : null, buckets);
            latest = [.. replies.Zip(latest, (newer, older) => newer ?? older)];
        }
        return latest;
    }

    public Task<TReply?[]> ExchangeAsync<TReply>(WorkRequest<TReply> request)
        where TReply : WorkReply => ExchangeAsync(_ => request, request);

    /// <summary>One round of an exchange. Each worker that has a bucket must have a request.</summary>
    public Task<TReply?[]> RoundAsync<TReply>(Func<int, WorkRequest<TReply>?> requestFor, Bucket[] buckets)
        where TReply : WorkReply
    {
        RoundCount++;
        return AskSomeAsync(worker =>
        {
            var (request, inbox) = (requestFor(worker), Array.FindAll(buckets, bucket => bucket.Worker == worker));
            Debug.Assert(request is not null || inbox is [], "a bucket would be lost");
            return request is null ? null : request with { Delivery = new Delivery(worker, _workerOfSite, inbox) };
        });
    }

    public static Bucket[] BucketsIn(IEnumerable<WorkReply?> replies) => [.. replies.SelectMany(reply => reply?.Outbox ?? [])];

    private async Task<TReply?[]> AskSomeAsync<TReply>(Func<int, WorkRequest<TReply>?> requestFor)
        where TReply : WorkReply
    {
        var asked = new Task<WorkReply>?[Count];
        for (var worker = 0; worker < Count; worker++)
        {
            if (requestFor(worker) is not { } request) continue;
            asked[worker] = _channel(worker, request);
            ByteCount += request.Size;
            foreach (var bucket in request.Delivery?.Inbox ?? []) ByteCount += bucket.Bytes.Length;
        }

        var replies = new TReply?[Count];
        for (var worker = 0; worker < Count; worker++)
        {
            if (asked[worker] is { } pending) replies[worker] = (TReply)Noted(worker, await pending);
        }
        return replies;
    }

    private WorkReply Noted(int worker, WorkReply reply)
    {
        _visitCounts[worker] = reply.VisitCount;
        MessageCount += 2;
        ByteCount += reply.Size;
        foreach (var bucket in reply.Outbox)
        {
            ByteCount += bucket.Bytes.Length;
            PeerByteCount += bucket.Ticket?.Length ?? 0;
        }
        foreach (var warning in reply.Warnings) Warnings.Add(warning);
        return reply;
    }
}
