using Wend.Client;
using Wend.Formats.Text;

namespace Wend.Server;

/// <summary>
/// A client that has stopped reading would otherwise hold memory, and perhaps a place among the queries, for ever.
/// </summary>
internal static class Stalls
{
    public static ValueTask FlushAsync(this HttpContext context, TimeSpan mostStall, CancellationToken cancellation) =>
        WaitAsync(context, context.Response.BodyWriter.FlushAsync(cancellation), mostStall);

    /// <summary>The response's body, which is broken off if the client takes nothing for so long.</summary>
    public static Stream BodyWithin(this HttpContext context, TimeSpan mostStall) => new Body(context, mostStall);

    private static async ValueTask WaitAsync<T>(HttpContext context, ValueTask<T> sending, TimeSpan mostStall)
    {
        try
        {
            _ = sending.IsCompletedSuccessfully ? sending.Result : await sending.AsTask().WaitAsync(mostStall);
        }
        catch (TimeoutException)
        {
            context.Abort();
            throw new WendException(WendError.TimedOut, "the client stopped reading");
        }
    }

    private sealed class Body(HttpContext context, TimeSpan mostStall) : WriteOnlyStream
    {
        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
            WaitAsync(context, context.Response.BodyWriter.WriteAsync(buffer, cancellationToken), mostStall);

        public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

        public override void Write(ReadOnlySpan<byte> buffer) => throw new NotSupportedException();
    }
}
