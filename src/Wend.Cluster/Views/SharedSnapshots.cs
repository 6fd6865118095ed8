using Wend.Client;

namespace Wend.Cluster.Views;

/// <summary>
/// Takes one snapshot of a view at a time, for all the subscribers that are waiting for one, so that a crowd of them costs no more
/// memory or time than two. A subscriber shares only a snapshot that begins after it came, and so has every earlier write.
/// </summary>
internal sealed class SharedSnapshots
{
    // By view, the latest that was asked for, until all its subscribers have left.
    private readonly Dictionary<string, Taking> _latest = [];
    private readonly Lock _gate = new();

    /// <summary>The snapshot lasts until the share is disposed.</summary>
    public Share Join(string viewId, Func<CancellationToken, IAsyncEnumerable<RowPage>> query)
    {
        lock (_gate)
        {
            var latest = _latest.GetValueOrDefault(viewId);
            var taking = latest is { HasBegun: false } ? latest : _latest[viewId] = new Taking(latest?.Done, query, _gate);
            taking.ShareCount++;
            return new Share(taking.Done, () => Leave(viewId, taking));
        }
    }

    private void Leave(string viewId, Taking taking)
    {
        lock (_gate)
        {
            if (--taking.ShareCount > 0) return;
            if (_latest.GetValueOrDefault(viewId) == taking) _latest.Remove(viewId);
        }
        taking.Dispose();
    }

    internal sealed class Share(Task<Snapshot> snapshot, Action leave) : IDisposable
    {
        public Task<Snapshot> Snapshot => snapshot;

        public void Dispose() => leave();
    }

    private sealed class Taking : IDisposable
    {
        private readonly CancellationTokenSource _unwanted = new();
        private readonly Snapshot _snapshot = new();

        public Taking(Task? earlier, Func<CancellationToken, IAsyncEnumerable<RowPage>> query, Lock gate) =>
            Done = TakeAsync(earlier ?? Task.CompletedTask, query, gate);

        public Task<Snapshot> Done { get; }

        public bool HasBegun { get; private set; }

        public int ShareCount { get; set; }

        public void Dispose()
        {
            _unwanted.Cancel();
            Done.ContinueWith(_ => _snapshot.Dispose(), TaskScheduler.Default);
        }

        private async Task<Snapshot> TakeAsync(Task earlier, Func<CancellationToken, IAsyncEnumerable<RowPage>> query, Lock gate)
        {
            await earlier.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
            lock (gate) HasBegun = true;
            await _snapshot.FillAsync(query(_unwanted.Token)).ConfigureAwait(false);
            return _snapshot;
        }
    }
}
