using System.Globalization;
using System.Text;
using Wend.Client;

namespace Wend.Tests.History;

/// <summary>Short forms for tests of history.</summary>
internal static class Past
{
    public static CancellationToken Cancellation => Repository.Cancellation;

    public static async Task<TestServer> ServerAsync()
    {
        var server = await TestServer.StartAsync();
        await server.Client.KeepHistoryAsync(HistoryLength.All, Cancellation);
        return server;
    }

    public static DateTimeOffset Year(int year) => new(year, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Puts each source that has a text, and deletes the others, on the first day of a year.</summary>
    public static async Task<long> InAsync(this IWendDatabase database, int year, params (string Name, string? Text)[] sources)
    {
        var batch = new WriteBatch
        {
            Put = [.. sources.Where(source => source.Text is not null).Select(put => SourcePut.OfText(put.Name, put.Text!))],
            Delete = [.. sources.Where(source => source.Text is null).Select(source => source.Name)],
            Time = Year(year),
        };
        return (await database.WriteAsync(batch, null, Cancellation)).Version;
    }

    public static async Task<string[]> JsonAsync(this IWendDatabase database, Query query) =>
        await database.Query(query).Select(row => row.ToString()).ToArrayAsync(Cancellation);

    /// <summary>Each row's cells with spaces between, and only the year of a time that is its first day.</summary>
    public static async Task<string[]> CellsAsync(this IWendDatabase database, string query, params string[] from) =>
        await database.Query(new Query(query) { From = from })
            .Select(row => string.Join(' ', row.Json.EnumerateObject().Select(cell => cell.Value)))
            .Select(cells => cells.Replace("-01-01T00:00:00Z", "")).ToArrayAsync(Cancellation);

    public static async Task<string> TextAtAsync(this IWendDatabase database, long version, string name)
    {
        using var text = new MemoryStream();
        await database.GetAtAsync(new(version), name, _ => text, Cancellation);
        return Encoding.UTF8.GetString(text.ToArray());
    }

    public static async Task<string[]> LogLinesAsync(this IWendDatabase database, string? source = null) =>
        await database.LogAsync(source, Cancellation).Select(LineOf).ToArrayAsync(Cancellation);

    public static async Task<string> RefusalAsync(Func<Task> ask)
    {
        var refusal = await Assert.ThrowsAsync<WendException>(ask);
        Assert.Equal(WendError.BadInput, refusal.Error);
        return refusal.Message;
    }

    private static string LineOf(LogEntry entry) => string.Join(
        ' ',
        [
            string.Create(CultureInfo.InvariantCulture, $"{entry.Version} {entry.Time.Year}"),
            .. entry.Put.Select(name => "+" + name),
            .. entry.Deleted.Select(name => "-" + name),
        ]);
}
