using System.Text.Json;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster;
using Wend.Cluster.Catalog;
using Wend.Formats.Files;

namespace Wend.Server.Routes;

internal sealed class SourceRoutes(Database database)
{
    private const string Collection = "sources";
    private const string One = "/sources/{**name}";

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/sources", ListAsync).WithSummary("List the sources as a row stream.").GivesRows();
        api.MapGet(One, (Delegate)GetAsync).WithSummary("Get a document's bytes as loaded, or a graph written anew.")
            .Produces<Stream>(contentType: "application/octet-stream").RequireRateLimiting(WendServer.Reads);
        api.MapPut(One, PutAsync).WithSummary("Add or replace a source.").Takes<Stream>("application/octet-stream");
        api.MapPatch(One, (Delegate)PatchAsync).WithSummary("Apply a JSON Patch to JSON, or {add, remove} to a graph.")
            .Takes<JsonElement>("application/json");
        api.MapDelete(One, (Delegate)DeleteAsync).WithSummary("Delete a source.");
    }

    private async Task ListAsync(HttpContext context, string? prefix)
    {
        var (version, sources) = await database.SourcesAsync(prefix ?? "", context.RequestAborted);
        await RowStream.WriteAsync(
            context, RowStream.PagesOf(sources.ConvertAll(SourceCatalog.InfoOf), version), TimeSpan.FromMinutes(10));
    }

    private Task GetAsync(HttpContext context) =>
        database.GetAsync(context.NameIn(Collection), Describe(context.Response), context.RequestAborted);

    // Stored pages are anybody's, so a browser must neither render one nor run it as this origin.
    private static Func<SourceInfo, Stream> Describe(HttpResponse response) => source =>
    {
        response.ContentType = "application/octet-stream";
        response.Headers.ContentSecurityPolicy = "sandbox; default-src 'none'";
        response.Headers.ETag = $"\"{source.Version}\"";
        response.Headers[Wire.Source] = Uri.EscapeDataString(JsonSerializer.Serialize(source, Wire.Json));
        return response.Body;
    };

    private async Task<WriteBody> PutAsync(
        HttpContext context, string? format, string? root, string? encoding, [FromQuery] string[] link,
        [FromQuery] string[] idref, [FromQuery] string[] id)
    {
        var conditions = context.Conditions(isOfSource: true);
        using var spool = new Spool();
        var content = await spool.AddAsync(context.Request.Body, context.RequestAborted);
        var batch = new WriteBatch
        {
            Put =
            [
                new SourcePut(context.NameIn(Collection), content.Open)
                {
                    Format = format is "" ? null : format,
                    Root = root ?? "",
                },
            ],
            Read = new ReadSettings { Encoding = encoding, Links = link, Idrefs = idref, Ids = id },
        };
        return context.Answer(await database.WriteAsync(batch, conditions, context.RequestAborted));
    }

    private async Task<WriteBody> PatchAsync(HttpContext context)
    {
        context.LimitBody(Requests.MostJsonBytes);
        using var body = new StreamReader(context.Request.Body);
        var patch = await body.ReadToEndAsync(context.RequestAborted);
        var (name, conditions) = (context.NameIn(Collection), context.Conditions(isOfSource: true));
        return context.Answer(await database.PatchAsync(name, patch, conditions, context.RequestAborted));
    }

    private async Task<WriteBody> DeleteAsync(HttpContext context)
    {
        var batch = new WriteBatch { Delete = [context.NameIn(Collection)], DeleteMustExist = true };
        return context.Answer(await database.WriteAsync(batch, context.Conditions(isOfSource: true), context.RequestAborted));
    }
}
