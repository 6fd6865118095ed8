using System.Diagnostics;
using Akka.Actor;
using Wend.Cluster.Commits;
using Wend.Cluster.Messages;
using Wend.Graph;

namespace Wend.Cluster.Hosting;

/// <summary>Asks the persistent actors, which may be restarting or moving, until one answers or patience runs out.</summary>
/// <param name="system">Fetches large answers from other members.</param>
/// <param name="route">Gives where a message goes, and in what wrapping.</param>
/// <param name="patience">How long a small request may go unanswered.</param>
internal sealed class Post(ActorSystem system, Func<IRouted, (IActorRef Target, object Wrapped)> route, TimeSpan patience) : IPost
{
    /// <summary>The slowest that a healthy site is taken to get through data.</summary>
    private const double BytesPerSecond = 2 << 20;

    private static readonly TimeSpan ResendAfter = TimeSpan.FromMilliseconds(500);

    private volatile ProblemException? _failure;

    public bool HasFailed => _failure is not null;

    /// <summary>Makes every request fail from now on, for the first cause that is given.</summary>
    public void Fail(ProblemException cause) => _failure ??= cause;

    public void Send(IRouted message)
    {
        var (target, wrapped) = route(message);
        target.Tell(wrapped, ActorRefs.NoSender);
    }

    public async Task<object> AskAsync(IRouted message, long workBytes, CancellationToken cancellation)
    {
        var (started, allowance) = (Stopwatch.GetTimestamp(), TimeSpan.FromSeconds(Math.Min(workBytes / BytesPerSecond, 1e6)));
        using var done = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        List<Task<object>> attempts = [];
        try
        {
            // Earlier attempts stay open, since a slow answer to one of them is as good as any.
            while (_failure is null && Stopwatch.GetElapsedTime(started) < patience + allowance)
            {
                var (target, wrapped) = route(message);
                attempts.Add(target.Ask<object>(wrapped, done.Token));
                var first = attempts is [var only] ? only : Task.WhenAny(attempts).Unwrap();
                await ((Task)first.WaitAsync(
                    ResendAfter + TimeSpan.FromSeconds(message is CommitWrite ? 0 : Math.Min(allowance.TotalSeconds / 4, 2.5)),
                    cancellation))
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                cancellation.ThrowIfCancellationRequested();
                if (!first.IsCompleted) continue;

                var answer = await first.ConfigureAwait(false);
                attempts.RemoveAll(attempt => attempt.IsCompleted);
                if (answer is ParcelTicket ticket
                    && (answer = await Parcels.Of(system).FetchAsync(ticket).ConfigureAwait(false)) is null)
                {
                    continue;
                }
                return answer is Refused refused ? throw new ProblemException(refused.Kind, refused.Message) : answer;
            }
            throw _failure ?? ProblemException.Unavailable(message is CommitWrite
                ? "the database does not answer; the write may yet commit, and is safe to repeat with the same idempotency key"
                : "the database does not answer");
        }
        finally
        {
            if (!attempts.TrueForAll(attempt => attempt.IsCompleted)) done.Cancel();
        }
    }
}
