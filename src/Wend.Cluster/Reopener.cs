using Wend.Cluster.Ownership;
using Wend.Graph;

namespace Wend.Cluster;

/// <summary>
/// Keeps a database open. When what is in memory can no longer be trusted, it drops all of that and opens it again.
/// </summary>
internal sealed class Reopener : IAsyncDisposable
{
    private readonly string _location;
    private readonly DatabaseSettings _settings;
    private readonly TaskCompletionSource _closed = new();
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
            catch (ProblemException) when (actors.Post.HasFailed && _current.Store is not null && !_closed.Task.IsCompleted)
            {
                if (Stopped.IsCompleted) throw await Stopped.ConfigureAwait(false);
                await Task.Delay(TimeSpan.FromMilliseconds(50), cancellation).ConfigureAwait(false);
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        _closed.TrySetResult();
        await _keeping.ConfigureAwait(false);
        await _current.DisposeAsync().ConfigureAwait(false);
    }

    private async Task KeepAsync()
    {
        try
        {
            while (await Task.WhenAny(_closed.Task, _current.Actors.Ended).ConfigureAwait(false) is Task<Ending> ended
                && !_closed.Task.IsCompleted)
            {
                var (cause, sequel) = await ended.ConfigureAwait(false);
                if (sequel != Sequel.Reopen) _stopped.SetResult(cause);

                // At once, so that the next owner need not wait until a program closes this.
                await _current.DisposeAsync().ConfigureAwait(false);
                if (sequel != Sequel.Reopen) return;

                _settings.Log?.Invoke("database", cause.Message);
                _current = Opening.Of(_location, _settings);
                if (_address is { } address) Announce(address);
            }
        }
        catch (ProblemException problem)
        {
            _stopped.TrySetResult(problem);
        }
    }
}
