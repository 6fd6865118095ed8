using Microsoft.Extensions.Logging;
using Wend.Client;
using Wend.Cluster;

namespace Wend.Server;

/// <summary>Answers in a server's place while its database is down, so that a supervisor does not take it for dead.</summary>
internal static class StandIn
{
    /// <summary>Returns once the database has started and the server's address is free, or with null if it is stopped.</summary>
    public static async Task<Database?> UntilStartedAsync(
        Func<Database> start, ServerSettings settings, ILoggerFactory logs, CancellationToken stopped)
    {
        WendServer? standIn = null;
        async Task ReportAsync(string reason)
        {
            standIn ??= await WendServer.StartBareAsync(AnswerAsync, settings, logs, stopped);
            logs.CreateLogger("Wend").ActorComplained("database", reason);
        }

        try
        {
            return await Outages.OutlastAsync(start, ReportAsync, stopped);
        }
        catch (OperationCanceledException) when (stopped.IsCancellationRequested)
        {
            return null;
        }
        finally
        {
            if (standIn is not null) await standIn.DisposeAsync();
        }
    }

    private static Task AnswerAsync(HttpContext context)
    {
        if (context.Request.Path == "/healthz/live") return context.Response.WriteAsync("live\n");

        // No token is asked for, so the reason goes only to the log.
        return Failures.RefuseAsync(context, new WendException(WendError.Unavailable, "this server is waiting for its database"));
    }
}
