using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Routing;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster;

namespace Wend.Server.Routes;

internal sealed class HistoryRoutes(Database database, ServerSettings settings)
{
    public void Map(RouteGroupBuilder api)
    {
        api.MapPut("/history", (Delegate)KeepAsync).WithName("keepHistory")
            .WithSummary("Say how much of its past the database keeps: all, none, or a length such as 90d.")
            .Takes<HistoryBody>("application/json");
        api.MapGet("/log", LogAsync).WithName("log")
            .WithSummary("List the commits that the history has, or those of one source, newest first.")
            .GivesRows<LogEntry>().CountsAsQuery();
    }

    private async Task<HistoryBody> KeepAsync(HttpContext context)
    {
        var length = HistoryLength.Parse((await context.JsonAsync<HistoryBody>(Requests.MostQueryBytes)).Keep);
        await database.KeepHistoryAsync(length, context.RequestAborted);
        RequestLog.NotesOf(context).Deed = $"set the history to {length}";
        return new HistoryBody($"{length}");
    }

    private Task LogAsync(HttpContext context, string? source, long? limit) => limit < 0
        ? throw new WendException(WendError.BadInput, "the limit cannot be negative")
        : RowStream.WriteAsync(context, PagesAsync(source, limit ?? long.MaxValue), settings.MaxQueryTime);

    private async IAsyncEnumerable<RowPage> PagesAsync(
        string? source, long limit, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var (started, count, latest) = (Stopwatch.GetTimestamp(), 0L, 0L);
        await foreach (var (version, entries) in database.LogPagesAsync(source, cancellation))
        {
            var page = RowPage.Of(entries.Take(int.CreateSaturating(limit - count)));
            (count, latest) = (count + page.Rows.Count, version);
            if (page.Rows.Count > 0) yield return page;
            if (count == limit) break;
        }
        var stats = new QueryStats(Stopwatch.GetElapsedTime(started).TotalMilliseconds, QueryStrategy.Auto, 0, 0, 0, 0);
        yield return new RowPage([], new QuerySummary(latest, count, stats));
    }
}
