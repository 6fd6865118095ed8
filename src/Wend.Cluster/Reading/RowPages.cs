using System.Diagnostics;
using System.Runtime.CompilerServices;
using Wend.Client;
using Wend.Cluster.Messages;
using Wend.Graph;

namespace Wend.Cluster.Reading;

/// <summary>What is done with a query's pages in every language, after they are made.</summary>
internal static class RowPages
{
    /// <summary>Leaves out the first rows, also from the count.</summary>
    public static IAsyncEnumerable<RowPage> After(this IAsyncEnumerable<RowPage> pages, long offset) =>
        offset == 0 ? pages : SkipAsync(pages, offset);

    /// <summary>Records the query's duration under its outcome, however it ends.</summary>
    public static async IAsyncEnumerable<RowPage> Measured(
        this IAsyncEnumerable<RowPage> pages, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var (started, outcome) = (Stopwatch.GetTimestamp(), "abandoned");
        var each = pages.GetAsyncEnumerator(cancellation);
        async ValueTask<bool> MoveNextAsync()
        {
            try
            {
                return await each.MoveNextAsync().ConfigureAwait(false);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                outcome = OutcomeOf(error);
                throw;
            }
        }

        try
        {
            while (await MoveNextAsync().ConfigureAwait(false))
            {
                if (each.Current.Summary is { } summary)
                {
                    outcome = "answered";
                    Instruments.NodesVisited.Add(summary.Stats.Visited);
                }
                yield return each.Current;
            }
        }
        finally
        {
            var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
            Instruments.QueryTime.Record(seconds, KeyValuePair.Create<string, object?>("outcome", outcome));
            await each.DisposeAsync().ConfigureAwait(false);
        }
    }

    private static string OutcomeOf(Exception error) => (error as ProblemException)?.Kind switch
    {
        ProblemKind.TimedOut => "timed-out",
        ProblemKind.Cancelled => "cancelled",
        ProblemKind.BadInput or ProblemKind.OverLimit or ProblemKind.Busy => "refused",
        _ => "failed",
    };

    private static async IAsyncEnumerable<RowPage> SkipAsync(
        IAsyncEnumerable<RowPage> pages, long offset, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var unwanted = offset;
        await foreach (var page in pages.WithCancellation(cancellation).ConfigureAwait(false))
        {
            var skipped = (int)Math.Min(unwanted, page.Rows.Count);
            unwanted -= skipped;
            var summary = page.Summary is { } whole ? whole with { Count = Math.Max(0, whole.Count - offset) } : null;
            if (skipped == page.Rows.Count && summary is null) continue;
            yield return page with { Rows = [.. page.Rows.Skip(skipped)], Summary = summary };
        }
    }
}
