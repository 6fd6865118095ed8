using System.Text.Json;
using Microsoft.AspNetCore.Routing;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster;

namespace Wend.Server.Routes;

internal sealed class ViewRoutes(Database database, ServerSettings settings, CancellationToken stopping)
{
    private const string One = "/views/{name}";
    private const string LastEventId = "Last-Event-ID";

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/views", (Delegate)ListAsync).WithName("listViews")
            .WithSummary("List the views as a row stream.").GivesRows<ViewInfo>();
        api.MapPut(One, (Delegate)CreateAsync).WithName("createView")
            .WithSummary("Create or redefine a view, and wait until it is filled.")
            .Takes<QueryBody>("application/json").WritesName();
        api.MapGet(One, ReadAsync).WithName("readView")
            .WithSummary("Get a view's rows at the current version or a kept one, as a row stream.")
            .GivesRows<Dictionary<string, JsonElement>>().CountsAsQuery();
        api.MapDelete(One, (Delegate)DropAsync).WithName("dropView").WithSummary("Drop a view.").WritesName();
        api.MapGet(One + "/changes", WatchAsync).WithName("watchView")
            .WithSummary("Follow a view: a snapshot unless since is kept, then every change. The schema is of an event's data.")
            .Produces<EventData>(contentType: EventStream.MediaType).Honours(LastEventId);
        api.MapGet("/changes", WatchSeveralAsync).WithName("watchViews")
            .WithSummary("Follow several views on one stream, each from a snapshot. The schema is of an event's data.")
            .Produces<EventData>(contentType: EventStream.MediaType);
    }

    private Task WatchSeveralAsync(HttpContext context, [Microsoft.AspNetCore.Mvc.FromQuery] string[] view) => view is []
        ? throw new WendException(WendError.BadInput, "name each view to follow, as ?view=a&view=b")
        : EventStream.WriteAsync(
            context, stop => MergedViews.WatchAsync(database, view.Distinct(), stop), settings.MaxStall, stopping);

    private static string NameIn(HttpContext context, string suffix = "") => context.NameIn("views", suffix);

    private async Task ListAsync(HttpContext context)
    {
        var (version, views) = await database.ViewsAsync(context.RequestAborted);
        await RowStream.WriteAsync(context, RowStream.PagesOf(views, version), settings.MaxQueryTime);
    }

    private async Task<WriteBody> CreateAsync(HttpContext context)
    {
        var body = await context.JsonAsync<QueryBody>(Requests.MostQueryBytes);
        RequestLog.NotesOf(context).Query = body.Query;
        var conditions = Preconditions.OnName(context.Request);
        var version = await database.CreateViewIfAsync(NameIn(context), body.ToQuery(), conditions, context.RequestAborted);
        return context.Answer(new WriteResult(version) { Warnings = JsonBodies.WarningsOf(body) });
    }

    private Task ReadAsync(HttpContext context, string? at)
    {
        var name = NameIn(context);
        var rows = at is null ? database.ReadView(name) : database.ReadViewAt(VersionOrTime.Parse(at), name);
        return RowStream.WriteAsync(context, rows.Pages, settings.MaxQueryTime);
    }

    private async Task<WriteBody> DropAsync(HttpContext context)
    {
        var conditions = Preconditions.OnName(context.Request);
        var version = await database.DropViewIfAsync(NameIn(context), conditions, context.RequestAborted);
        RequestLog.NotesOf(context).Deed = $"dropped the view {NameIn(context)}";
        return context.Answer(new WriteResult(version));
    }

    // A browser that reconnects repeats its first URL, so the header is the later word.
    private Task WatchAsync(HttpContext context, string? since)
    {
        var cursor = Requests.VersionIn(context.Request.Headers[LastEventId], LastEventId)
            ?? Requests.VersionIn(since is "" ? null : since, "since");
        return EventStream.WriteAsync(
            context, stop => database.WatchPartsAsync(NameIn(context, "/changes"), cursor, stop), settings.MaxStall, stopping);
    }
}
