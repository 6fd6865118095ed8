using System.Runtime.InteropServices;
using Wend.Graph;

namespace Wend.Engine.Protocol;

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

    public int[] WorkerOfSite => _workerOfSite;

    public long MessageCount { get; private set; }

    public long ByteCount { get; private set; }

    public long VisitCount => _visitCounts.Sum();

    public int WorkerOf(NodeId node) => _workerOfSite[_layout.SiteOf(node)];

    public int WorkerOf(string name) => _workerOfSite[_layout.SiteOfName(System.Text.Encoding.UTF8.GetBytes(name))];

    /// <summary>The same workers, with counts of their own, for a part of a query whose requests travel inside others.</summary>
    public WorkerTeam Within(Func<WorkRequest, WorkRequest> wrap) =>
        new(_layout, _sitesByWorker, (worker, request) => _channel(worker, wrap(request)));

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
        where TReply : WorkReply
    {
        List<(int Worker, Task<WorkReply> Reply)> asked = [];
        for (var worker = 0; worker < Count; worker++)
        {
            if (requestFor(worker) is not { } request) continue;
            asked.Add((worker, _channel(worker, request)));
            ByteCount += request.Size;
        }

        List<TReply> replies = [];
        foreach (var (worker, pending) in asked)
        {
            var reply = (TReply)await pending;
            replies.Add(reply);
            _visitCounts[worker] = reply.VisitCount;
            ByteCount += reply.Size;
            MessageCount += 2;
        }
        return replies;
    }
}
