using System.Collections.Immutable;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster.Commits;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Graph;

namespace Wend.Cluster.Reading;

/// <summary>Runs a user's query: plans it, picks a strategy for where the sites are, and holds it to its timeout.</summary>
internal sealed class QueryRunner(Reads reads, Limits limits)
{
    public static QuerySpec SpecOf(Query query, Limits limits) => new(query.Text)
    {
        Language = (Languages.Language)query.Language,
        Parameters =
            query.Parameters.ToImmutableDictionary(parameter => parameter.Key, parameter => Wire.JsonOf(parameter).GetRawText()),
        IsSet = query.IsSet,
        From = [.. query.From],
        Prefixes = query.Prefixes.ToImmutableDictionary(),
        Pairs = query.Pairs,
        Witness = query.Witness,
        Why = query.Why,
        Without = query.Without.Aggregate(Optimisations.None, (all, one) => all | Enum.Parse<Optimisations>($"{one}")),
        CountOnly = query.Count,
        Limit = query.Limit is < 0
            ? throw ProblemException.BadInput("the limit cannot be negative")
            : query.Limit ?? long.MaxValue,
        Strategy = (Strategy)query.Strategy,
        Limits = limits,
    };

    public async IAsyncEnumerable<RowPage> RunAsync(
        Query query, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var started = Stopwatch.GetTimestamp();
        using var trace = Instruments.Traces.StartActivity("query");
        var program = Compiler.Compile(SpecOf(query, limits));
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (query.Timeout is { } timeout) stop.CancelAfter(timeout);

        var pages = reads.RunAsync<RowPage>(point => JobFor(program, point, started, stop.Token), stop.Token)
            .GetAsyncEnumerator(stop.Token);
        await using (pages.ConfigureAwait(false))
        {
            while (await MoveNextAsync().ConfigureAwait(false)) yield return pages.Current;
        }

        async ValueTask<bool> MoveNextAsync()
        {
            try
            {
                // The summary is the last page, and asking for more would cost a small query a tenth of its time.
                return pages.Current?.Summary is null && await pages.MoveNextAsync().ConfigureAwait(false);
            }
            catch (OperationCanceledException) when (!cancellation.IsCancellationRequested && query.Timeout is { } allowed)
            {
                throw Problems.TimedOut(allowed);
            }
        }
    }

    private static ReadJob JobFor(IQueryProgram program, ReadPoint point, long started, CancellationToken stop)
    {
        var choice = StrategyChoice.For(program.Spec.Strategy, Reads.SitesByProcess(point));
        return new ReadJob(point, choice.SitesByWorker, WorkerRole.Query, program.Spec, PagesAsync);

        async IAsyncEnumerable<object> PagesAsync(WorkerTeam team)
        {
            var coordinator = program.NewRun(team, choice, stop);
            await foreach (var rows in coordinator.RunAsync()) yield return new RowPage(rows) { Version = point.Version };

            var (count, strategy, rounds, messages, bytes, visited, warnings) = coordinator.Outcome!;
            var ms = Math.Round(Stopwatch.GetElapsedTime(started).TotalMilliseconds, 3);
            Instruments.QueryTime.Record(ms / 1000);
            Instruments.NodesVisited.Add(visited);
            var stats = new QueryStats(ms, (QueryStrategy)strategy, rounds, messages, bytes, visited);
            yield return new RowPage(
                [], new QuerySummary(point.Version, count, stats) { Warnings = warnings })
            { Version = point.Version };
        }
    }
}
