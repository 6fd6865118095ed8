using Microsoft.AspNetCore.Routing;
using Wend.Client.Http;
using Wend.Cluster;

namespace Wend.Server.Routes;

internal sealed class QueryRoutes(Database database, ServerSettings settings)
{
    public void Map(RouteGroupBuilder api)
    {
        api.MapPost("/query", (Delegate)QueryAsync).Takes<QueryBody>("application/json").GivesRows()
            .WithMetadata(new OnlyReads())
            .WithSummary("Run a query on one version: a line {\"row\": ...} for each row, then a line with end or error.");
        api.MapPost("/explain", (Delegate)ExplainAsync)
            .WithSummary("Get a query's language, plan and automata, without running it.")
            .Takes<QueryBody>("application/json").RequireRateLimiting(WendServer.Reads).WithMetadata(new OnlyReads());
    }

    private async Task<Explanation> ExplainAsync(HttpContext context)
    {
        var query = (await context.JsonAsync<QueryBody>(Requests.MostQueryBytes)).ToQuery();
        return await database.CompileAsync(query, Explanation.Of, context.RequestAborted);
    }

    private async Task QueryAsync(HttpContext context)
    {
        var query = (await context.JsonAsync<QueryBody>(Requests.MostQueryBytes)).ToQuery();
        await RowStream.WriteAsync(context, database.Query(query).Pages, settings.MaxQueryTime);
    }
}
