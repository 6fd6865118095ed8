using Wend.Client;
using Wend.Cluster.Reading.Past;

namespace Wend.Cli.Findings;

/// <summary>The difference between the findings of two versions, without those that have only moved in their file.</summary>
internal static class ChangedFindings
{
    public static QueryResult Of(QueryResult difference) => new(PagesAsync(difference));

    public static bool IsGone(Row row) => row[ChangedRows.Member] == ChangedRows.Removed;

    private static async IAsyncEnumerable<RowPage> PagesAsync(QueryResult difference)
    {
        var rows = (await difference.ToListAsync()).ToLookup(IsGone);
        var (gone, come) = (new Baseline(rows[true]), new Baseline(rows[false]));
        var changed = rows[true].Where(row => !come.TryExcuse(row.Json))
            .Concat(rows[false].Where(row => !gone.TryExcuse(row.Json)));
        yield return new RowPage([.. changed.Select(row => row.Utf8Json)], difference.Summary);
    }
}
