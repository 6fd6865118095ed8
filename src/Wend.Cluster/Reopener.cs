using Wend.Cluster.Journal;
using Wend.Graph;

namespace Wend.Cluster;

/// <summary>
/// Keeps a database open. When what is in memory can no longer be trusted, it drops all of that and opens it again.
/// </summary>
internal sealed class Reopener : IAsyncDisposable
{
    private readonly string _location;
    private readonly DatabaseSettings _settings;
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource<ProblemException> _stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task _keeping;
    private volatile Opening _current;
    private volatile string? _address;

    public Reopener(Opening first, string location, DatabaseSettings settings)
    {
        // A database that has vanished must not come back as an empty one.
        (_current, _location, _settings) = (first, location, settings with { MustExist = true });
        _keeping = KeepAsync();
    }

    /// <summary>Between two openings this is the earlier one, which refuses every request with the reason.</summary>
    public Opening Current => _current;

    /// <summary>Says why this process cannot go on, once that is so.</summary>
    public Task<ProblemException> Stopped => _stopped.Task;

    private bool IsClosed => _closing.IsCancellationRequested;

    public void Announce(string address) => _current.Store?.Announce(_address = address);

    /// <summary>Waits as long as recovery takes, but not if it keeps failing.</summary>
    public async Task WaitUntilReadyAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var actors = _current.Actors;
            try
            {
                await actors.WaitUntilReadyAsync(cancellation).ConfigureAwait(false);
                return;
            }
            catch (ProblemException) when (actors.Post.HasFailed && _current.Store is not null && !IsClosed)
            {
                if (Stopped.IsCompleted) throw await Stopped.ConfigureAwait(false);
                await Task.Delay(TimeSpan.FromMilliseconds(50), cancellation).ConfigureAwait(false);
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync().ConfigureAwait(false);
        await _keeping.ConfigureAwait(false);
        await _current.DisposeAsync().ConfigureAwait(false);
    }

    private async Task KeepAsync()
    {
        try
        {
            while (true)
            {
                var (cause, sequel) = await _current.Actors.Ended.WaitAsync(_closing.Token).ConfigureAwait(false);
                if (IsClosed) return;
                if (sequel != Sequel.Reopen) _stopped.SetResult(cause);

                // At once, so that the next owner need not wait until a program closes this.
                await _current.DisposeAsync().ConfigureAwait(false);
                if (sequel != Sequel.Reopen) return;

                await LogAsync(cause.Message).ConfigureAwait(false);
                _current = await Outages.OutlastAsync(() => Opening.Of(_location, _settings), LogAsync, _closing.Token)
                    .ConfigureAwait(false);
                if (_address is { } address) Announce(address);
            }
        }
        catch (ProblemException problem)
        {
            _stopped.TrySetResult(problem);
        }
        catch (OperationCanceledException) when (IsClosed)
        {
            // Closing ends whichever wait is under way.
        }
    }

    private Task LogAsync(string message)
    {
        _settings.Log?.Invoke("database", message);
        return Task.CompletedTask;
    }
}
