using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Logging;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster.Messages;
using Wend.Graph;

namespace Wend.Server;

/// <summary>Turns every failure into an RFC 9457 problem document.</summary>
internal sealed partial class Failures(ILogger log)
{
    public const string MediaType = "application/problem+json";

    /// <summary>The problem that a request ends in, which is also noted for the log.</summary>
    public static ProblemBody Report(Exception error, HttpContext context) =>
        RequestLog.NotesOf(context).Problem = ProblemOf(error, context.Request);

    public static Task RefuseAsync(HttpContext context, WendException reason) =>
        AnswerAsync(context.Response, ProblemOf(reason, context.Request));

    public async Task HandleAsync(HttpContext context, RequestDelegate next)
    {
        var (request, response) = (context.Request, context.Response);
        try
        {
            await next(context);
            if (response is { HasStarted: false, StatusCode: 404 or 405 or 415 })
            {
                var kind = response.StatusCode == 404 ? WendError.NotFound : WendError.BadInput;
                var advice = $"there is no route for this {request.Method}; /openapi/v1.json lists them";
                await AnswerAsync(response, RequestLog.NotesOf(context).Problem = Problem(response.StatusCode, kind, advice));
            }
        }
        catch (Exception error) when (!context.RequestAborted.IsCancellationRequested)
        {
            var problem = Report(error, context);
            if (error is not (WendException or ProblemException) && problem.Status >= 500)
            {
                log.Failed(error, request.Method, request.Path.Value);
            }

            // A body that has begun cannot be taken back, so it is broken off where the client can tell.
            if (response.HasStarted) context.Abort();
            else await AnswerAsync(response, problem);
        }
        catch (Exception error) when (error is OperationCanceledException or IOException or WendException)
        {
            // The client has left.
        }
    }

    private static ProblemBody ProblemOf(Exception error, HttpRequest request) => error switch
    {
        WendException known => Problem(StatusOf(known.Error, request), known.Error, known.Message),
        ProblemException problem => ProblemOf(problem.ToPublic(), request),
        BadHttpRequestException { StatusCode: 413 } => Problem(413, WendError.OverLimit, error.Message),
        BadHttpRequestException { StatusCode: 403 } => Problem(403, WendError.Unauthorized, error.Message),
        BadHttpRequestException bad => Problem(
            bad.StatusCode, WendError.BadInput, UnboundSwitch().Replace(bad.Message, "the parameter '$1' takes true or false")),
        JsonException json => Problem(400, WendError.BadInput, JsonBodies.NotJson(json)),
        DecoderFallbackException => Problem(400, WendError.BadInput, "the body is not UTF-8"),
        InvalidDataException => Problem(400, WendError.BadInput, error.Message),
        IOException => Problem(503, WendError.Unavailable, "the server cannot use its disk"),
        OutOfMemoryException => Problem(503, WendError.OverLimit, "the server is out of memory"),
        _ => Problem(500, WendError.Unavailable, "internal error; the server's log has more"),
    };

    private static ProblemBody Problem(int status, WendError kind, string detail) =>
        new(ReasonPhrases.GetReasonPhrase(status), status, detail, kind);

    private static int StatusOf(WendError error, HttpRequest request) => error switch
    {
        WendError.BadInput => 400,
        WendError.Unauthorized => 401,
        WendError.NotFound => 404,
        WendError.Conflict => request.Headers.IfMatch.Count + request.Headers.IfNoneMatch.Count > 0 ? 412 : 409,
        WendError.OverLimit => 413,
        WendError.Busy => 429,
        _ => 503,
    };

    private static Task AnswerAsync(HttpResponse response, ProblemBody problem)
    {
        response.StatusCode = problem.Status!.Value;
        response.Headers.ETag = default;
        response.ContentLength = null;
        if (problem.Status == 401) response.Headers.WWWAuthenticate = "Bearer";
        if (problem.Status is 429 or 503) response.Headers.RetryAfter = "1";
        return response.WriteAsJsonAsync(problem, Wire.Json, MediaType);
    }

    [GeneratedRegex(@"\AFailed to bind parameter ""Nullable<bool> (\w+).*", RegexOptions.Singleline)]
    private static partial Regex UnboundSwitch();
}
