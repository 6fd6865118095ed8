using System.Buffers;
using System.Diagnostics;
using Wend.Graph;

namespace Wend.Engine.Runtime;

/// <summary>
/// Bytes that one worker has for another. Between processes a large bucket stays with its sender, the coordinator passes on only
/// a ticket, and the receiver's process fetches the bytes before the worker sees them.
/// </summary>
/// <param name="Worker">The receiver.</param>
/// <param name="Bytes">Empty while there is a ticket.</param>
internal sealed record Bucket(int Worker, byte[] Bytes)
{
    public Ticket? Ticket { get; init; }
}

/// <summary>Stands for bytes that wait in a process.</summary>
internal sealed record Ticket(string Office, Guid Id, int Length);

/// <summary>What a worker is told in a round of an exchange.</summary>
/// <param name="Worker">Its own number.</param>
/// <param name="WorkerOfSite">Who has which site.</param>
/// <param name="Inbox">What the others had for it in the round before.</param>
internal sealed record Delivery(int Worker, int[] WorkerOfSite, Bucket[] Inbox)
{
    public int WorkerCount => WorkerOfSite.Max() + 1;
}

/// <summary>Collects what a worker has for the others in one round.</summary>
internal sealed class Outbox(Delivery delivery, SiteLayout layout)
{
    private readonly ArrayBufferWriter<byte>?[] _byWorker = new ArrayBufferWriter<byte>[delivery.WorkerCount];

    public ArrayBufferWriter<byte> For(int worker)
    {
        Debug.Assert(worker != delivery.Worker, "a worker keeps what is its own");
        return _byWorker[worker] ??= new();
    }

    public ArrayBufferWriter<byte> ForOwnerOf(NodeId node) => For(delivery.WorkerOfSite[layout.SiteOf(node)]);

    /// <summary>Leaves it empty.</summary>
    public Bucket[] Take()
    {
        List<Bucket> buckets = [];
        for (var worker = 0; worker < _byWorker.Length; worker++)
        {
            if (_byWorker[worker] is { } bytes) buckets.Add(new Bucket(worker, bytes.WrittenSpan.ToArray()));
        }
        Array.Clear(_byWorker);
        return [.. buckets];
    }
}
