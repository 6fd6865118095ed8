using System.Diagnostics;
using Wend.Graph;

namespace Wend.Cluster;

/// <summary>Opens a database whose server may be down for now.</summary>
internal static class Outages
{
    private static readonly TimeSpan TryEvery = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ReportEvery = TimeSpan.FromSeconds(10);

    /// <summary>Tries for as long as the server is away. Any other failure is thrown.</summary>
    /// <param name="open">Makes one attempt.</param>
    /// <param name="report">Is told why this waits, at once and then now and again.</param>
    /// <param name="cancellation">Ends the wait, even during an attempt.</param>
    public static async Task<T> OutlastAsync<T>(Func<T> open, Func<string, Task> report, CancellationToken cancellation)
        where T : IAsyncDisposable
    {
        long? lastReport = null;
        while (true)
        {
            var attempt = Task.Run(open, cancellation);
            try
            {
                return await attempt.WaitAsync(cancellation).ConfigureAwait(false);
            }
            catch (OperationCanceledException)
            {
                _ = AbandonAsync(attempt);
                throw;
            }
            catch (ProblemException problem) when (problem.IsOutage)
            {
                if (lastReport is null || Stopwatch.GetElapsedTime(lastReport.Value) > ReportEvery)
                {
                    lastReport = Stopwatch.GetTimestamp();
                    await report($"waiting, since {problem.Message}").ConfigureAwait(false);
                }
            }
            await Task.Delay(TryEvery, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>An attempt cannot be interrupted, and if it succeeds after all it holds the database's lock.</summary>
    private static async Task AbandonAsync<T>(Task<T> attempt)
        where T : IAsyncDisposable
    {
        await ((Task)attempt).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (attempt.IsCompletedSuccessfully) await attempt.Result.DisposeAsync().ConfigureAwait(false);
    }
}
