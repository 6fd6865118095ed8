using Wend.Client;
using Wend.Cluster.Catalog;
using Wend.Cluster.Commits;
using Wend.Cluster.Journal.History;
using Wend.Cluster.Messages;
using Wend.Graph;
using Wend.Graph.History;

namespace Wend.Cluster.Writing;

/// <summary>
/// Begins, resizes and ends the history. To begin one, every later write is first made to record its changes, and then the
/// present is copied. So writes go on meanwhile, and none falls between the copy and the records.
/// </summary>
internal sealed class HistoryWrites(IPost post, SiteLayout layout, HistoryArchive archive, SourceCatalog catalog)
{
    private static readonly TimeSpan AskAgainAfter = TimeSpan.FromMilliseconds(200);

    public async Task KeepAsync(HistoryLength length, CancellationToken cancellation)
    {
        long? seconds = length == HistoryLength.None ? null : (long)(length.Duration?.TotalSeconds ?? 0);
        while (true)
        {
            var state = await archive.AskAsync(new ReadHistory(), cancellation).ConfigureAwait(false);
            var kept = HistoryArchive.RecordIn(state);
            if (kept?.KeptSeconds == seconds) break;

            if (kept is not null) await ResizeAsync(kept.Era, seconds, cancellation).ConfigureAwait(false);
            else if (state.RecordingEra == 0) await TryBeginAsync(seconds!.Value, cancellation).ConfigureAwait(false);
            else await Task.Delay(AskAgainAfter, cancellation).ConfigureAwait(false);
        }
        await archive.TryOpenAsync(cancellation).ConfigureAwait(false);
    }

    private static async IAsyncEnumerable<long> CopyAsync(CatalogReader catalog, ChangeRecorder recorder)
    {
        // From here on, a lost site fails the read. To start it again would put two versions into one copy.
        await catalog.ListAsync("\0");
        yield return catalog.Version;

        await foreach (var source in catalog.WholeSourcesAsync())
        {
            recorder.Begin(source.Name, PastKind.Put, source.Entry);
            await foreach (var piece in catalog.ContentOf(source)) recorder.Add(piece);
            recorder.End();
        }
        recorder.Store();
    }

    private async Task ResizeAsync(long era, long? seconds, CancellationToken cancellation)
    {
        await archive.AskAsync(new ResizeHistory(era, seconds), cancellation).ConfigureAwait(false);
        if (seconds is null) archive.TablesOf(era: 0).DropOthers(oldestOpen: era + 1);
    }

    /// <summary>It does nothing if another process is first.</summary>
    private async Task TryBeginAsync(long seconds, CancellationToken cancellation)
    {
        using var transaction = await Transaction.BeginAsync(post, layout, null, null, cancellation).ConfigureAwait(false);
        using var renewing = new Timer(_ => transaction.Renew(), null, Writes.RenewEvery, Writes.RenewEvery);
        var tables = archive.TablesOf(transaction.Id);
        tables.Create();
        var state = await archive.AskAsync(new StartRecording(transaction.Id), cancellation).ConfigureAwait(false);
        if (state.RecordingEra != transaction.Id) return;

        using var recorder = new ChangeRecorder(tables, transaction.Id);
        var copying = catalog.ReadAsync(reader => CopyAsync(reader, recorder), cancellation);
        var version = await copying.LastAsync(cancellation).ConfigureAwait(false);
        var now = CommitTime.Of(DateTimeOffset.UtcNow).Milliseconds;
        await archive.AskAsync(new BeginHistory(transaction.Id, version, seconds, now), cancellation).ConfigureAwait(false);
    }
}
