namespace Wend.Graph.Indexes;

/// <summary>Makes large indexes beside the queries, which go on without them meanwhile. It makes one at a time.</summary>
internal static class IndexBuilds
{
    private static readonly TaskFactory OneAtATime = new(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);

    /// <summary>It gives null if it fails. A query that meets the cause, such as a damaged segment, then reports that.</summary>
    public static Task<T?> Start<T>(Func<T?> build)
        where T : class => OneAtATime.StartNew(() =>
        {
            try
            {
                return build();
            }
            catch (Exception error) when (error is ProblemException or OutOfMemoryException or ObjectDisposedException)
            {
                return null;
            }
        });
}
