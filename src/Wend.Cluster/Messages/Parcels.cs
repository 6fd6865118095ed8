using System.Collections.Concurrent;
using Akka.Actor;
using Wend.Engine.Runtime;

namespace Wend.Cluster.Messages;

/// <summary>Stands for a large message, which the receiver fetches from the sender's member.</summary>
internal sealed record ParcelTicket(Ticket Ticket) : IWire;

internal sealed record FetchChunk(Guid Id, int Offset) : IWire;

/// <summary>Empty if the parcel is no longer there.</summary>
internal sealed record ParcelChunk(byte[] Bytes) : IWire;

/// <summary>
/// Carries messages of any size between members. The receiver pulls a few chunks at a time, so that a large message
/// neither overruns it nor keeps heartbeats waiting. Like any message, a parcel that fails is lost, and its sender repeats it.
/// </summary>
internal sealed class Parcels(ExtendedActorSystem system) : IExtension
{
    public const int LargestDirect = 80_000;

    /// <summary>Below the size at which arrays go on the large-object heap.</summary>
    private const int ChunkLength = 64 * 1024;
    private const int ChunksInFlight = 16;

    /// <summary>A parcel that nobody has asked for during this many sweeps is dropped.</summary>
    private const int MostIdleSweeps = 3;

    private static readonly TimeSpan ChunkTime = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<Guid, Held> _held = [];

    public static Parcels Of(ActorSystem system) => system.WithExtension<Parcels, Provider>();

    /// <summary>
    /// Readies a message on the caller's thread if it is for another member. Otherwise that would be done on the one
    /// thread that also writes heartbeats, which for millions of objects takes too long.
    /// </summary>
    public static object Packed(ActorSystem system, IWire message, IActorRef receiver) => receiver.Path.Address.HasLocalScope
        ? message
        : WireSerializer.Encode(message) is { Length: > LargestDirect } bytes ? Of(system).Deposit(bytes) : message;

    /// <summary>If a message is a ticket, fetches what it stands for and sends the actor that, from the same sender.</summary>
    public static bool TryRedeem(object message, IActorContext context, out Task redeemed)
    {
        redeemed = message is ParcelTicket ticket
            ? Redeem(Of(context.System).FetchAsync(ticket), context.Self, context.Sender)
            : Task.CompletedTask;
        return message is ParcelTicket;

        static async Task Redeem(Task<object?> fetching, IActorRef self, IActorRef sender)
        {
            if (await fetching.ConfigureAwait(false) is { } fetched) self.Tell(fetched, sender);
        }
    }

    /// <summary>For a message. It is dropped if nobody asks for it.</summary>
    public ParcelTicket Deposit(byte[] bytes) => new(Add(new Held(bytes, isSwept: true)));

    /// <summary>Keeps bytes until they are fetched or dropped.</summary>
    public Ticket Hold(byte[] bytes) => Add(new Held(bytes, isSwept: false));

    public void Drop(Ticket ticket) => _held.TryRemove(ticket.Id, out _);

    /// <summary>Null if the parcel could not be fetched.</summary>
    public async Task<object?> FetchAsync(ParcelTicket parcel) =>
        await FetchBytesAsync(parcel.Ticket).ConfigureAwait(false) is { } bytes ? WireSerializer.Decode(bytes) : null;

    /// <summary>Null if they could not be fetched.</summary>
    public async Task<byte[]?> FetchBytesAsync(Ticket ticket)
    {
        if (_held.TryRemove(ticket.Id, out var own)) return own.Bytes;

        var (office, bytes) = (system.ActorSelection(ticket.Office), new byte[ticket.Length]);
        var offsets = Enumerable.Range(0, (int)((ticket.Length + (ChunkLength - 1L)) / ChunkLength))
            .Select(chunk => chunk * ChunkLength);
        async ValueTask FetchChunkAsync(int offset, CancellationToken cancellation)
        {
            var fetch = new FetchChunk(ticket.Id, offset);
            var chunk = await office.Ask<ParcelChunk>(fetch, ChunkTime, cancellation).ConfigureAwait(false);
            if (chunk.Bytes is []) throw new AskTimeoutException("The parcel is gone.");
            chunk.Bytes.CopyTo(bytes, offset);
        }

        try
        {
            var fewAtOnce = new ParallelOptions { MaxDegreeOfParallelism = ChunksInFlight };
            await Parallel.ForEachAsync(offsets, fewAtOnce, FetchChunkAsync).ConfigureAwait(false);
            return bytes;
        }
        catch (AskTimeoutException)
        {
            return null;
        }
    }

    public ParcelChunk Serve(FetchChunk request)
    {
        if (!_held.TryGetValue(request.Id, out var held)) return new ParcelChunk([]);
        var chunk = held.Bytes.AsSpan(request.Offset, Math.Min(ChunkLength, held.Bytes.Length - request.Offset));
        (held.IdleSweeps, held.Served) = (0, held.Served + chunk.Length);
        if (held.Served >= held.Bytes.Length) _held.TryRemove(request.Id, out _);
        return new ParcelChunk(chunk.ToArray());
    }

    public void Sweep()
    {
        foreach (var (id, held) in _held)
        {
            if (held.IsSwept && ++held.IdleSweeps > MostIdleSweeps) _held.TryRemove(id, out _);
        }
    }

    private Ticket Add(Held held)
    {
        var id = Guid.NewGuid();
        _held[id] = held;
        return new Ticket($"{system.Provider.DefaultAddress}/user/{ParcelOffice.Name}", id, held.Bytes.Length);
    }

    private sealed class Held(byte[] bytes, bool isSwept)
    {
        public bool IsSwept => isSwept;

        public byte[] Bytes => bytes;

        public long Served { get; set; }

        public int IdleSweeps { get; set; }
    }

    private sealed class Provider : ExtensionIdProvider<Parcels>
    {
        public override Parcels CreateExtension(ExtendedActorSystem system) => new(system);
    }
}

/// <summary>Hands out the chunks of this member's parcels.</summary>
internal sealed class ParcelOffice : UntypedActor, IWithTimers
{
    public const string Name = "parcels";

    private readonly Parcels _parcels = Parcels.Of(Context.System);

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(Name, Name, TimeSpan.FromSeconds(5));

    protected override void OnReceive(object message)
    {
        if (message is FetchChunk request) Sender.Tell(_parcels.Serve(request));
        else _parcels.Sweep();
    }
}
