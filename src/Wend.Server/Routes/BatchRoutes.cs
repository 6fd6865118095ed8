using System.Text.Json;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster;

namespace Wend.Server.Routes;

/// <summary>The routes that move many sources at once.</summary>
internal sealed class BatchRoutes(Database database, ServerSettings settings)
{
    private static readonly TimeSpan TimeToSendFailure = TimeSpan.FromSeconds(1);

    public void Map(RouteGroupBuilder api)
    {
        api.MapPost("/batch", (Delegate)BatchAsync).WithName("batch").Takes<BatchBody>("application/json").WritesDatabase()
            .WithSummary(
                "Put and delete sources, all or nothing. As multipart, the JSON comes first and each "
                    + "put's content in a later part.");
        api.MapGet("/backup", (Delegate)BackupAsync).WithName("backup").WithSummary("Get one version of everything.")
            .Produces<Stream>(contentType: "application/gzip").CountsAsQuery();
        api.MapPost("/restore", RestoreAsync).WithName("restore").WithSummary("Make a backup's content the next version.")
            .Takes<Stream>("application/gzip").WritesDatabase().Honours(HeaderNames.ContentEncoding);
    }

    private static WendException BadBatch(string message) => new(WendError.BadInput, message);

    private static MultipartReader? PartsOf(HttpRequest request) =>
        MediaTypeHeaderValue.TryParse(request.ContentType, out var type) && type.Type == "multipart"
            ? new MultipartReader(HeaderUtilities.RemoveQuotes(type.Boundary).ToString(), request.Body, bufferSize: 64 * 1024)
            : null;

    private static async Task<Stream> NextPartAsync(MultipartReader parts, CancellationToken cancellation) =>
        (await parts.ReadNextSectionAsync(cancellation))?.Body ?? throw BadBatch("the body has too few parts");

    private async Task<WriteBody> BatchAsync(HttpContext context)
    {
        var (parts, cancellation) = (PartsOf(context.Request), context.RequestAborted);
        var body = parts is null
            ? await context.JsonAsync<BatchBody>(Requests.MostJsonBytes)
            : await Requests.ParseAsync<BatchBody>(await NextPartAsync(parts, cancellation), cancellation);

        using var spool = Requests.NewSpool();
        List<SourcePut> puts = [];
        foreach (var given in Wire.NoNulls(body.Put, "put"))
        {
            var put = given.Content is { } text ? SourcePut.OfText(given.Name, text)
                : parts is null ? throw BadBatch($"'{given.Name}' has no content")
                : new SourcePut(given.Name, (await spool.AddAsync(await NextPartAsync(parts, cancellation), cancellation)).Open)
                {
                    IsText = given.IsText ?? false,
                };
            puts.Add(
                put with
                {
                    Format = given.Format,
                    GivenRoot = given.Root,
                    Tag = given.Tag ?? "",
                    MayBeBare = given.MayBeBare ?? false,
                });
        }

        var batch = new WriteBatch
        {
            Put = puts,
            Delete = Wire.NoNulls(body.Delete, "delete"),
            DeleteMustExist = body.DeleteMustExist ?? false,
            Time = body.Time is { } time ? VersionOrTime.ParseTime(time) : null,
            Read = new ReadSettings
            {
                Encoding = body.Encoding,
                Links = Wire.NoNulls(body.Links, "links"),
                Idrefs = Wire.NoNulls(body.Idrefs, "idrefs"),
                Ids = Wire.NoNulls(body.Ids, "ids"),
                Unread = Wire.NoNulls(body.Unread, "unread"),
                StrictLinks = body.StrictLinks ?? false,
                LinksAt = Wire.NoNulls(body.LinksAt, "linksAt"),
                Indexes = Wire.NoNulls(body.Indexes, "indexes"),
                Dtds = Wire.NoNulls(body.Dtds, "dtds"),
                Redirects = Wire.NoNulls(body.Redirects, "redirects"),
                SkipInvalid = body.SkipInvalid ?? false,
            },
        };
        var conditions = Preconditions.OnDatabase(context.Request) with
        {
            IfUnchangedSince = body.IfUnchangedSince,
            IfAbsent = body.IfAbsent ?? false,
        };
        var result = await database.WriteAsync(batch, conditions, cancellation);
        if (batch.Delete.Count > 0)
        {
            RequestLog.NotesOf(context).Deed = $"deleted {RequestLog.Listed(batch.Delete)}, at version {result.Version}";
        }
        return context.Answer(result);
    }

    private async Task BackupAsync(HttpContext context)
    {
        var (response, mark) = (context.Response, Guid.NewGuid().ToString("N"));
        response.ContentType = "application/gzip";
        response.Headers[Wire.FailureMark] = mark;
        try
        {
            await database.BackupAsync(context.BodyWithin(settings.MaxQueryTime), context.RequestAborted);
            RequestLog.NotesOf(context).Deed = "took a backup";
        }
        catch (WendException error) when (response.HasStarted)
        {
            // The connection is then broken off, which drops what has not been sent.
            var problem = JsonSerializer.Serialize(Failures.Report(error, context), Wire.Json);
            await response.WriteAsync($"{mark}{problem}\n", context.RequestAborted);
            await Task.Delay(TimeToSendFailure, context.RequestAborted);
            throw;
        }
    }

    private async Task<WriteBody> RestoreAsync(HttpContext context, bool? replace)
    {
        var conditions = Preconditions.OnDatabase(context.Request);
        using var spool = Requests.NewSpool();
        var body = await spool.AddAsync(context.Request.Body, context.RequestAborted);
        using var backup = body.Decoded(context.Request, database.Limits)();
        var result = await database.RestoreIfAsync(backup, replace ?? false, conditions, context.RequestAborted);
        RequestLog.NotesOf(context).Deed = $"restored a backup, at version {result.Version}";
        return context.Answer(result);
    }
}
