using Wend.Client;
using Wend.Cluster;
using Wend.Cluster.Reading;
using Wend.Local;

namespace Wend.Cli.Watching;

/// <summary>Reports a query's rows and then each change to them, until it is cancelled.</summary>
/// <param name="query">Any that a view can have.</param>
/// <param name="report">Is given a snapshot, and then the changes.</param>
internal sealed class LiveAnswer(Query query, Action<ViewEvent> report)
{
    private const string OwnView = "watch";

    /// <summary>Follows files and folders as they are edited.</summary>
    public async Task OfFilesAsync(string[] paths, FileLoad load, DatabaseSettings settings, CancellationToken cancellation)
    {
        // A mistake in the query comes first, as it may be why a word was taken for a file.
        Programs.Compile(QueryRunner.SpecOf(query, settings.Limits));
        await using var database = Database.InMemory(settings);
        using var files = new FileFollower(paths, load, new Mirror(load, database) { MostFilesInBatch = 0 }.SyncAsync);
        await files.LookAsync(cancellation);
        await database.CreateViewAsync(OwnView, query, cancellation);

        // Whichever fails first, such as by a closed pipe, stops the other.
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task[] work = [ReportAsync(database, OwnView, stop.Token), files.FollowAsync(stop.Token)];
        var first = await Task.WhenAny(work);
        await stop.CancelAsync();
        await Task.WhenAll(work).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }

    /// <summary>Follows a database as others write to it, through a view that is dropped at the end.</summary>
    public async Task OfDatabaseAsync(IWendDatabase database, CancellationToken cancellation)
    {
        var view = $"{OwnView}-{Guid.NewGuid():N}";
        try
        {
            await database.CreateViewAsync(view, query, cancellation);
            await ReportAsync(database, view, cancellation);
        }
        finally
        {
            // The view may never have been made, and a failure here must not hide the reason for ending.
            Task dropping = database.DropViewAsync(view, CancellationToken.None);
            await dropping.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ReportAsync(IWendDatabase database, string view, CancellationToken cancellation)
    {
        await foreach (var news in database.WatchAsync(view, since: null, cancellation)) report(news);
    }
}
