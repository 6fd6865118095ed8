using System.Collections.Immutable;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Akka.Actor;
using Wend.Client;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Graph;

namespace Wend.Cluster.Queries;

/// <summary>Runs queries for callers outside the actor system: starts a coordinator, pulls its pages, and stops it.</summary>
internal sealed class QueryRunner(ActorSystem system, SiteAccess sites, Limits limits)
{
    public static QuerySpec SpecOf(Query query, Limits limits) => new(query.Text)
    {
        From = [.. query.From],
        Prefixes = query.Prefixes.ToImmutableDictionary(),
        Pairs = query.Pairs,
        Witness = query.Witness,
        CountOnly = query.Count,
        Limit = query.Limit is < 0 ? throw ProblemException.BadInput("the limit cannot be negative") : query.Limit ?? long.MaxValue,
        Strategy = (Strategy)query.Strategy,
        Limits = limits,
    };

    public static StrategyChoice ChoiceFor(Strategy requested, SiteLayout layout) =>
        StrategyChoice.For(requested, [[.. Enumerable.Range(0, layout.SiteCount)]]);

    public async IAsyncEnumerable<RowPage> RunAsync(Query query, long version, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var started = Stopwatch.GetTimestamp();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (query.Timeout is { } timeout) stop.CancelAfter(timeout);

        var coordinator = Start(query, stop.Token);
        try
        {
            while (true)
            {
                var reply = await NextAsync(coordinator, query, cancellation, stop.Token).ConfigureAwait(false);
                if (reply is QueryOutcome outcome)
                {
                    yield return new RowPage([], Summarise(outcome, version, Stopwatch.GetElapsedTime(started)));
                    yield break;
                }
                yield return new RowPage((IReadOnlyList<ReadOnlyMemory<byte>>)reply);
            }
        }
        finally
        {
            system.Stop(coordinator);
        }
    }

    private static async Task<object> NextAsync(IActorRef coordinator, Query query, CancellationToken byCaller, CancellationToken stop)
    {
        try
        {
            stop.ThrowIfCancellationRequested();
            return await coordinator.Ask<object>(CoordinatorActor.NextPage, stop).ConfigureAwait(false) is var reply && reply is Status.Failure failure
                ? throw failure.Cause
                : reply;
        }
        catch (ProblemException problem)
        {
            throw problem.ToPublic();
        }
        catch (OperationCanceledException) when (!byCaller.IsCancellationRequested && query.Timeout is { } timeout)
        {
            throw Problems.TimedOut(timeout).ToPublic();
        }
    }

    private static QuerySummary Summarise(QueryOutcome outcome, long version, TimeSpan elapsed) => new(version, outcome.RowCount,
        new QueryStats(Math.Round(elapsed.TotalMilliseconds, 3), (QueryStrategy)outcome.Strategy, outcome.Rounds, outcome.Messages, outcome.Bytes, outcome.Visited))
    {
        Warnings = outcome.Warnings,
    };

    private IActorRef Start(Query query, CancellationToken stop)
    {
        try
        {
            var plan = Planner.Plan(SpecOf(query, limits));
            return system.ActorOf(Actors.Of(() => new CoordinatorActor(plan, ChoiceFor(plan.Spec.Strategy, sites.Layout), sites, stop)));
        }
        catch (ProblemException problem)
        {
            throw problem.ToPublic();
        }
    }
}
