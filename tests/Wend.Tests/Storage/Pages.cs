using Wend.Client;
using Wend.Cluster;

namespace Wend.Tests.Storage;

/// <summary>A site that is just large enough for each of two sites to store it in segments, with a summary.</summary>
internal static class Pages
{
    public const int Count = 300;

    public static string NameOf(int page) => $"site/{page}.html";

    public static string TextOf(int page, int edition = 0) =>
        $"<!doctype html><title>Page {page} of edition {edition}</title><a href='{(page + 1) % Count}.html#p7'>next</a>"
        + string.Concat(Enumerable.Range(0, 150).Select(line => $"<p id=p{line}>Line {line} of page {page}."));

    public static WriteBatch Batch(int edition = 0) => new()
    {
        Put =
        [
            .. Enumerable.Range(0, Count).Select(page => SourcePut.OfText(NameOf(page), TextOf(page, edition))),
            SourcePut.OfText(
                "chain.edges", string.Concat(Enumerable.Range(0, 5000).Select(at => $"{at},next,{at + 1 + edition}\n"))),
        ],
    };

    /// <summary>Leaves a closed database whose sites have written their snapshots.</summary>
    public static async Task StoreAsync(string location, DatabaseSettings? settings = null)
    {
        settings = (settings ?? new()) with { Sites = 2 };
        await using var database = await Database.OpenAsync(location, settings, Repository.Cancellation);
        await database.WriteAsync(Batch(), null, Repository.Cancellation);
    }

    /// <summary>
    /// Reads something of every kind of column: trees, texts, anchors, links both ways, edges, summaries and originals.
    /// </summary>
    public static async Task<string[]> ReadAllAsync(IWendDatabase database) =>
    [
        .. await database.AskAsync("_*.title"),
        .. await database.AskAsync("_*.a.@href->"),
        .. await database.AskAsync("(^~>)*", NameOf(0)),
        .. await database.AskAsync("_*.p[@id = 'p149']"),
        .. (await database.AskAsync("next+ | ^next", "4000")).Order(StringComparer.Ordinal),
        await database.TextOfAsync(NameOf(17)),
    ];
}
