using System.Runtime.InteropServices;
using System.Text;
using Wend.Client;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;

namespace Wend.Cluster.Reading.Past;

/// <summary>The difference between two answers to a query. A row that comes several times counts that often.</summary>
internal static class ChangedRows
{
    public const string Member = "change";
    public const string Removed = "removed";
    public const string Added = "added";

    private const int RowsPerPage = 1024;

    /// <summary>The members of a query's rows, which are those of a difference if it has an earlier version.</summary>
    public static string[] ColumnsOf(string[] own, VersionOrTime? since) => since is null ? own : [Member, .. own];

    /// <summary>The query whose two answers are compared: its count and limit apply only to their difference.</summary>
    public static QuerySpec WholeOf(IQueryProgram program) => program switch
    {
        { Spec.Witness: true } or { Spec.Why: true } or { Spec.Edges: true } or { Spec.Fragments: true } =>
            throw ProblemException.BadInput("the difference of two versions has no witnesses, derivations, edges or fragments"),
        { Columns: { } columns } when columns.Contains(Member) =>
            throw ProblemException.BadInput($"the rows of a difference get a member '{Member}', so rename the query's"),
        _ => program.Spec with { CountOnly = false, Limit = long.MaxValue },
    };

    /// <summary>The rows that only the earlier answer has, and then those that only the later has, each in its order.</summary>
    public static async IAsyncEnumerable<RowPage> BetweenAsync(
        IAsyncEnumerable<RowPage> earlier, IAsyncEnumerable<RowPage> later, QuerySpec wanted)
    {
        List<string> before = [], added = [];
        Dictionary<string, int> unmatched = [];
        await foreach (var page in earlier)
        {
            foreach (var row in TextsOf(page))
            {
                before.Add(row);
                CollectionsMarshal.GetValueRefOrAddDefault(unmatched, row, out _)++;
            }
        }
        bool TryTake(string row) => unmatched.ContainsKey(row) && unmatched[row]-- > 0;

        QuerySummary? summary = null;
        await foreach (var page in later)
        {
            added.AddRange(TextsOf(page).Where(row => !TryTake(row)));
            summary = page.Summary;
        }

        var removed = before.FindAll(TryTake);
        var count = Math.Min(wanted.Limit, removed.Count + added.Count);
        var rows = removed.Select(row => Marked(Removed, row)).Concat(added.Select(row => Marked(Added, row)));
        foreach (var page in rows.Take(wanted.CountOnly ? 0 : (int)count).Chunk(RowsPerPage))
        {
            yield return new RowPage(page) { Version = summary!.Version };
        }
        yield return new RowPage([], summary! with { Count = count }) { Version = summary.Version };
    }

    private static IEnumerable<string> TextsOf(RowPage page)
    {
        Budget.Checkpoint();
        return page.Rows.Select(row => Encoding.UTF8.GetString(row.Span));
    }

    private static ReadOnlyMemory<byte> Marked(string change, string row) =>
        Encoding.UTF8.GetBytes($"{{\"{Member}\":\"{change}\"{(row == "{}" ? "" : ",")}{row.AsSpan(1)}");
}
