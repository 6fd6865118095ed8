using System.Collections.Concurrent;
using Wend.Cluster.Messages;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Cluster.Reading;

/// <summary>
/// Lets a worker's large buckets go straight to their receivers. They wait in this process, and the coordinator gets tickets.
/// </summary>
internal sealed class HeldBuckets(Parcels parcels) : IDisposable
{
    /// <summary>Up to here, going by way of the coordinator is quicker than the round trip to fetch a bucket.</summary>
    private const int LargestInline = 4096;

    // Receivers fetch in the round after a reply, which is over once this worker has been asked twice more.
    private readonly ConcurrentQueue<Ticket[]> _byReply = [];
    private volatile bool _isDisposed;

    /// <exception cref="ProblemException">A sender's process is out of reach.</exception>
    public async Task<WorkRequest> FetchInboxAsync(WorkRequest request)
    {
        var delivery = request.Delivery;
        if (delivery is null || Array.TrueForAll(delivery.Inbox, bucket => bucket.Ticket is null)) return request;

        var inbox = await Task.WhenAll(delivery.Inbox.Select(FetchAsync)).ConfigureAwait(false);
        return request with { Delivery = delivery with { Inbox = inbox } };
    }

    public WorkReply HoldOutbox(WorkReply reply)
    {
        var outbox = Array.ConvertAll(reply.Outbox, bucket => bucket.Bytes.Length <= LargestInline
            ? bucket
            : new Bucket(bucket.Worker, []) { Ticket = parcels.Hold(bucket.Bytes) });
        _byReply.Enqueue([.. outbox.Select(bucket => bucket.Ticket).OfType<Ticket>()]);
        DropAllBut(_isDisposed ? 0 : 2);
        return reply with { Outbox = outbox };
    }

    public void Dispose()
    {
        _isDisposed = true;
        DropAllBut(0);
    }

    private async Task<Bucket> FetchAsync(Bucket bucket) => bucket.Ticket is not { } ticket
        ? bucket
        : new Bucket(bucket.Worker, await parcels.FetchBytesAsync(ticket).ConfigureAwait(false)
            ?? throw ProblemException.Unavailable("a member has left, or does not answer another"));

    private void DropAllBut(int replyCount)
    {
        while (_byReply.Count > replyCount && _byReply.TryDequeue(out var tickets)) Array.ForEach(tickets, parcels.Drop);
    }
}
