using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster.Reading;

namespace Wend.Server;

/// <summary>What a route has to say of its request.</summary>
internal sealed class RequestNotes
{
    /// <summary>Also one that came after the status was sent.</summary>
    public ProblemBody? Problem { get; set; }

    public string? Query { get; set; }

    /// <summary>What it has done that an operator may later need to trace, such as a delete.</summary>
    public string? Deed { get; set; }
}

/// <summary>
/// At most one line for each request. No header, parameter or content is logged, and nor is a reason that could quote one.
/// </summary>
internal sealed partial class RequestLog(ILogger log, ServerSettings settings)
{
    private const int MostNames = 5;

    public static RequestNotes NotesOf(HttpContext context) => context.Features.Get<RequestNotes>()!;

    public static string ClientOf(HttpContext context) => $"{context.Connection.RemoteIpAddress}";

    public static string Listed(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(MostNames)) + (names.Count > MostNames ? $" and {names.Count - MostNames} more" : "");

    public async Task RecordAsync(HttpContext context, RequestDelegate next)
    {
        var (started, notes, aborted) = (Stopwatch.GetTimestamp(), new RequestNotes(), context.RequestAborted);
        var request = $"{context.Request.Method} {context.Request.Path.Value}";
        context.Features.Set(notes);
        await next(context);

        var time = Stopwatch.GetElapsedTime(started);
        var (client, seconds) = (ClientOf(context), Math.Round(time.TotalSeconds, 3));
        var query = notes.Query is { } text ? WorkLabel.Shortened(text) : null;
        var isProbe = context.Request.Path.StartsWithSegments("/healthz");
        switch (notes)
        {
            case { Problem: { Kind: WendError.TimedOut } problem }:
                Stopped(log, request, client, seconds, problem.Detail, query);
                break;
            case { Problem: { } problem } when !isProbe:
                var reason = ReasonOf(problem);
                Refused(log, request, client, problem.Status, reason);
                break;
            case { Deed: { } deed }:
                Did(log, request, client, deed);
                break;
            case { Query: not null } when time > settings.SlowQueryTime:
                Slow(log, client, seconds, aborted.IsCancellationRequested ? "abandoned" : "answered", query);
                break;
            default:
                Answered(log, request, context.Response.StatusCode, seconds);
                break;
        }
    }

    private static string? ReasonOf(ProblemBody problem) =>
        problem.Kind is WendError.BadInput or WendError.Conflict ? problem.Title : problem.Detail?.Split('\n')[0];

    [LoggerMessage(LogLevel.Warning, "{Request} from {Client} was stopped after {Seconds} s: {Reason}; the query was {Query}")]
    private static partial void Stopped(
        ILogger log, string request, string client, double seconds, string? reason, string? query);

    [LoggerMessage(LogLevel.Information, "{Request} from {Client} was refused with {Status}: {Reason}")]
    private static partial void Refused(ILogger log, string request, string client, int? status, string? reason);

    [LoggerMessage(LogLevel.Information, "{Request} from {Client} {Deed}")]
    private static partial void Did(ILogger log, string request, string client, string deed);

    [LoggerMessage(LogLevel.Warning, "A slow query from {Client} took {Seconds} s, and was {Outcome}: {Query}")]
    private static partial void Slow(ILogger log, string client, double seconds, string outcome, string? query);

    [LoggerMessage(LogLevel.Debug, "{Request} answered {Status} in {Seconds} s")]
    private static partial void Answered(ILogger log, string request, int status, double seconds);
}
