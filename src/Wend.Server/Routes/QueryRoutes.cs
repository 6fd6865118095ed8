using System.Text.Json;
using Microsoft.AspNetCore.Routing;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster;
using Wend.Cluster.Reading;
using Wend.Cluster.Reading.Past;

namespace Wend.Server.Routes;

internal sealed class QueryRoutes(Database database, ServerSettings settings)
{
    public void Map(RouteGroupBuilder api)
    {
        api.MapPost("/query", (Delegate)QueryAsync).WithName("query")
            .WithSummary("Run a query on one version: a line {\"row\": ...} for each row, then a line with end or error.")
            .Takes<QueryBody>("application/json").GivesRows<Dictionary<string, JsonElement>>()
            .CountsAsQuery().WithMetadata(new OnlyReads());
        api.MapPost("/explain", (Delegate)ExplainAsync).WithName("explain")
            .WithSummary("Get a query's language, plan and automata, without running it.")
            .Takes<QueryBody>("application/json").CountsAsQuery().WithMetadata(new OnlyReads());

        // These take no place among the queries, since they are needed when all places are taken.
        api.MapGet("/queries", (Delegate)ListAsync).WithName("listQueries")
            .WithSummary("List the queries and view fills that are running on any member.").GivesRows<RunningQuery>();
        api.MapDelete("/queries/{id}", CancelAsync).WithName("cancelQuery").WithSummary("Stop a query or a view's fill.");
    }

    private static RowPage WithWarnings(RowPage page, string[] warnings) => page.Summary is { } summary
        ? page with { Summary = summary with { Warnings = [.. warnings, .. summary.Warnings] } }
        : page;

    private async Task<Explanation> ExplainAsync(HttpContext context)
    {
        var body = await context.JsonAsync<QueryBody>(Requests.MostQueryBytes);
        var query = body.ToQuery();
        var explanation = await database.CompileAsync(query, Explanation.Of, context.RequestAborted);
        if (explanation.Columns is { } own) explanation = explanation with { Columns = ChangedRows.ColumnsOf(own, query.Since) };
        return JsonBodies.WarningsOf(body) is [_, ..] warnings ? explanation with { Warnings = warnings } : explanation;
    }

    private async Task QueryAsync(HttpContext context)
    {
        var body = await context.JsonAsync<QueryBody>(Requests.MostQueryBytes);
        RequestLog.NotesOf(context).Query = body.Query;
        var pages = database.Query(body.ToQuery() with { Client = RequestLog.ClientOf(context) }).Pages;
        if (JsonBodies.WarningsOf(body) is [_, ..] warnings) pages = pages.Select(page => WithWarnings(page, warnings));
        await RowStream.WriteAsync(context, pages, settings.MaxQueryTime);
    }

    private Task ListAsync(HttpContext context) =>
        RowStream.WriteAsync(context, database.ListQueries().Pages, settings.MaxQueryTime);

    private async Task<CancelBody> CancelAsync(HttpContext context, string id)
    {
        await database.CancelQueryAsync(id, context.RequestAborted);
        RequestLog.NotesOf(context).Deed = $"cancelled the query {id}";
        return new CancelBody(id);
    }
}
