using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Threading.Channels;

namespace Wend.Tests.Support;

/// <summary>Stands in for the network between members on loopback, so that it can be slow or cut.</summary>
internal sealed class Relay : IDisposable
{
    private readonly CancellationTokenSource _stopped = new();

    /// <summary>Added to each direction.</summary>
    public TimeSpan Delay { get; set; }

    /// <summary>The host whose traffic, in and out, is silently lost.</summary>
    public string? CutOff { get; set; }

    public void Forward(IPEndPoint from, IPEndPoint to) => _ = Task.Run(async () =>
    {
        using var listener = new TcpListener(from);
        listener.Start();
        while (true) _ = ServeAsync(await listener.AcceptSocketAsync(_stopped.Token), to);
    });

    public void Dispose()
    {
        _stopped.Cancel();
        _stopped.Dispose();
    }

    private async Task ServeAsync(Socket caller, IPEndPoint to)
    {
        using var closing = caller;
        using var called = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        caller.NoDelay = true;
        await called.ConnectAsync(to, _stopped.Token);

        // All callers come from 127.0.0.1, but Akka's first frame names the caller's own address.
        var greeting = new byte[256];
        var names =
            Encoding.Latin1.GetString(greeting, 0, await caller.ReceiveAsync(greeting, SocketFlags.Peek, _stopped.Token)) + to;
        bool IsCut() => CutOff is { } host && names.Contains(host, StringComparison.Ordinal);
        await Task.WhenAny(PassAsync(caller, called, IsCut), PassAsync(called, caller, IsCut));
    }

    private async Task PassAsync(Socket from, Socket to, Func<bool> isCut)
    {
        var inFlight = Channel.CreateUnbounded<(long Sent, byte[] Bytes)>();
        var delivering = DeliverAsync(inFlight.Reader, to);
        var buffer = new byte[1 << 16];
        while (await from.ReceiveAsync(buffer, _stopped.Token) is > 0 and var count)
        {
            if (!isCut()) inFlight.Writer.TryWrite((Stopwatch.GetTimestamp(), buffer[..count]));
        }
        inFlight.Writer.Complete();
        await delivering;
    }

    private async Task DeliverAsync(ChannelReader<(long Sent, byte[] Bytes)> inFlight, Socket to)
    {
        await foreach (var (sent, bytes) in inFlight.ReadAllAsync(_stopped.Token))
        {
            // Timers are too coarse for a few milliseconds, so this sleeps on a thread of its own.
            var left = Delay - Stopwatch.GetElapsedTime(sent);
            if (left > TimeSpan.Zero)
            {
                await Task.Factory.StartNew(
                    () => Thread.Sleep((int)Math.Round(left.TotalMilliseconds)), _stopped.Token, TaskCreationOptions.LongRunning,
                    TaskScheduler.Default);
            }
            await to.SendAsync(bytes, _stopped.Token);
        }
    }
}
