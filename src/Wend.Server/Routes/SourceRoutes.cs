using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster;
using Wend.Cluster.Catalog;

namespace Wend.Server.Routes;

internal sealed class SourceRoutes(Database database, ServerSettings settings)
{
    private const string Collection = "sources";
    private const string One = "/sources/{**name}";

    /// <summary>The usual decoder would store U+FFFD for each byte that it cannot read.</summary>
    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/sources", ListAsync).WithName("listSources")
            .WithSummary("List the sources as a row stream.").GivesRows<SourceInfo>().CountsAsQuery();
        api.MapGet(One, GetAsync).WithName("getSource")
            .WithSummary("Get a document's bytes as loaded, or a graph written anew.")
            .Produces<Stream>(contentType: "application/octet-stream").CountsAsQuery()
            .Honours(HeaderNames.IfMatch, HeaderNames.IfNoneMatch);
        api.MapPut(One, PutAsync).WithName("putSource")
            .WithSummary("Add or replace a source.").Takes<Stream>("application/octet-stream")
            .WritesName().Honours(HeaderNames.ContentEncoding);
        api.MapPatch(One, (Delegate)PatchAsync).WithName("patchSource")
            .WithSummary("Apply a JSON Patch to JSON, or {add, remove} to a graph.")
            .Takes<JsonElement>("application/json").WritesName();
        api.MapDelete(One, (Delegate)DeleteAsync).WithName("deleteSource").WithSummary("Delete a source.").WritesName();
    }

    private async Task ListAsync(HttpContext context, string? prefix, string? at)
    {
        var (version, sources) = at is null
            ? await PresentAsync(prefix ?? "", context.RequestAborted)
            : await database.SourcesAtAsync(VersionOrTime.Parse(at), prefix ?? "", context.RequestAborted);
        await RowStream.WriteAsync(context, RowStream.PagesOf(sources, version), settings.MaxQueryTime);
    }

    private async Task<(long Version, List<SourceInfo> Sources)> PresentAsync(string prefix, CancellationToken cancellation)
    {
        var (version, sources) = await database.SourcesAsync(prefix, cancellation);
        return (version, sources.ConvertAll(SourceCatalog.InfoOf));
    }

    private Task GetAsync(HttpContext context, string? at)
    {
        var (name, cancellation) = (context.NameIn(Collection), context.RequestAborted);
        Task CopyAsync(Func<SourceInfo, Stream> destination) => at is null
            ? database.GetAsync(name, destination, cancellation)
            : database.GetAtAsync(VersionOrTime.Parse(at), name, destination, cancellation);
        return SourceDownload.WriteAsync(context, CopyAsync, settings.MaxQueryTime);
    }

    private async Task<WriteBody> PutAsync(
        HttpContext context, string? format, string? root, string? encoding, [FromQuery] string[] link,
        [FromQuery] string[] idref, [FromQuery] string[] id, bool? strictLinks, [FromQuery] string[] linkAt,
        [FromQuery] string[] index)
    {
        var conditions = Preconditions.OnName(context.Request);
        using var spool = Requests.NewSpool();
        var content = await spool.AddAsync(context.Request.Body, context.RequestAborted);
        var batch = new WriteBatch
        {
            Put =
            [
                new SourcePut(context.NameIn(Collection), content.Decoded(context.Request, database.Limits))
                {
                    Format = format is "" ? null : format,
                    GivenRoot = root,
                },
            ],
            Read = new ReadSettings
            {
                Encoding = encoding,
                Links = link,
                Idrefs = idref,
                Ids = id,
                StrictLinks = strictLinks ?? false,
                LinksAt = linkAt,
                Indexes = index,
            },
        };
        return context.Answer(await database.WriteAsync(batch, conditions, context.RequestAborted));
    }

    private async Task<WriteBody> PatchAsync(HttpContext context)
    {
        context.LimitBody(Requests.MostJsonBytes);
        var patch = await Requests.ReadWholeAsync(
            context.Request.Body, body => new StreamReader(body, StrictUtf8).ReadToEnd(), context.RequestAborted);
        var (name, conditions) = (context.NameIn(Collection), Preconditions.OnName(context.Request));
        return context.Answer(await database.PatchAsync(name, patch, conditions, context.RequestAborted));
    }

    private async Task<WriteBody> DeleteAsync(HttpContext context)
    {
        var batch = new WriteBatch { Delete = [context.NameIn(Collection)], DeleteMustExist = true };
        var result = await database.WriteAsync(batch, Preconditions.OnName(context.Request), context.RequestAborted);
        RequestLog.NotesOf(context).Deed = $"deleted {batch.Delete[0]}, at version {result.Version}";
        return context.Answer(result);
    }
}
