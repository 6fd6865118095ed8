using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using Wend.Client;
using Wend.Formats.Files;
using Wend.Graph;
using Wend.Graph.Budgets;

namespace Wend.Server.Routes;

/// <summary>Turns rows that a client already has into CSV. Asking the query again could give those of another version.</summary>
internal sealed class CsvRoute(ServerSettings settings, Limits limits)
{
    /// <summary>A line as UTF-16, as UTF-8, parsed, and written again.</summary>
    private const int BytesForEachCharacter = 12;

    public void Map(RouteGroupBuilder api) => api.MapPost("/csv", ConvertAsync).WithName("toCsv")
        .WithSummary("Turn JSON Lines into the CSV that the command prints, with these columns or else all.")
        .Takes<Stream>("application/octet-stream").Produces<string>(contentType: "text/csv")
        .CountsAsQuery().WithMetadata(new OnlyReads());

    private static IEnumerable<Row> RowsIn(Spooled body)
    {
        using var lines = new StreamReader(body.Open());
        while (lines.ReadLine() is { } line)
        {
            Budget.Checkpoint();
            var bytes = (long)BytesForEachCharacter * line.Length;
            if (bytes > Job.MostSmallBytes) Budget.Reserve(bytes);
            var row = new Row(Encoding.UTF8.GetBytes(line));
            if (row.Json.ValueKind != JsonValueKind.Object) throw ProblemException.BadInput("each line must be a JSON object");
            yield return row;
        }
    }

    private static async IAsyncEnumerable<byte[]> PiecesOf(Spooled body, string[] given)
    {
        // This also finds a bad line while the status can still say so.
        var members = CsvText.MembersOf(RowsIn(body));
        var columns = given is [] ? members : given;
        yield return CsvText.Header(columns);
        await foreach (var rows in RowsIn(body).Chunk(1000).ToAsyncEnumerable()) yield return CsvText.Lines(rows, columns);
    }

    private async Task ConvertAsync(HttpContext context, [FromQuery] string[] column)
    {
        context.LimitBody(Requests.MostJsonBytes);
        using var spool = Requests.NewSpool();
        var body = await spool.AddAsync(context.Request.Body, context.RequestAborted);
        var timeLimit = new TimeLimit(settings.MaxQueryTime, "--max-query-seconds");
        var pieces = BudgetedPages<byte[]>.ReadAsync(
            stop => Budget.Begin(WorkKind.Query, limits, timeLimit, stop), _ => PiecesOf(body, column), isLast: _ => false);

        context.Response.ContentType = "text/csv; charset=utf-8";
        await using var output = context.BodyWithin(settings.MaxQueryTime);
        await foreach (var piece in pieces.WithCancellation(context.RequestAborted))
        {
            await output.WriteAsync(piece, context.RequestAborted);
        }
    }
}
