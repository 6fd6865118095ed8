using Microsoft.AspNetCore.Routing;
using Wend.Client;
using Wend.Client.Http;

namespace Wend.Server.Routes;

internal sealed class QueryRoutes(IWendDatabase database, ServerSettings settings)
{
    public void Map(RouteGroupBuilder api) => api.MapPost("/query", (Delegate)QueryAsync)
        .WithSummary(
            "Run a query on one version. The answer is a line {\"row\": ...} for each row, then a line with end or error.")
        .Takes<QueryBody>("application/json").GivesRows().WithMetadata(new OnlyReads());

    private async Task QueryAsync(HttpContext context)
    {
        var query = (await context.JsonAsync<QueryBody>(Requests.MostQueryBytes)).ToQuery();
        var timeout = query.Timeout < settings.MaxQueryTime ? query.Timeout.Value : settings.MaxQueryTime;
        await RowStream.WriteAsync(context, database.Query(query with { Timeout = timeout }).Pages, settings.MaxQueryTime);
    }
}
