using System.Collections.Immutable;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster.Commits;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Graph;
using Wend.Schemas;

namespace Wend.Cluster.Reading;

/// <summary>Runs a user's query: plans it, picks a strategy for where the sites are, and holds it to its timeout.</summary>
internal sealed class QueryRunner(Reads reads, Limits limits)
{
    /// <summary>Gives a query's pages, if it can reach the sites.</summary>
    private delegate IAsyncEnumerable<RowPage> Start(IQueryProgram program, long started, CancellationToken stop);

    public static QuerySpec SpecOf(Query query, Limits limits) => new(query.Text)
    {
        Language = query.Language.ToInternal(),
        Parameters =
            query.Parameters.ToImmutableDictionary(parameter => parameter.Key, parameter => Wire.JsonOf(parameter).GetRawText()),
        IsSet = query.IsSet,
        From = [.. query.From],
        Prefixes = query.Prefixes.ToImmutableDictionary(),
        Pairs = query.Pairs,
        Witness = query.Witness,
        Why = query.Why,
        Analyse = query.Analyse,
        Without = query.Without.Aggregate(Optimisations.None, (all, one) => all | one.ToInternal()),
        CountOnly = query.Count,
        Limit = query.Limit is < 0
            ? throw ProblemException.BadInput("the limit cannot be negative")
            : query.Limit ?? long.MaxValue,
        Strategy = query.Strategy.ToInternal(),
        Limits = limits,
    };

    /// <summary>On partitions that are at hand, as version 1.</summary>
    public static IAsyncEnumerable<RowPage> RunAsync(Query query, Limits limits, Partition[] partitions) =>
        RunAsync(query, limits, (program, started, stop) => DirectPagesAsync(program, partitions, version: 1, started, stop));

    public IQueryProgram Compile(Query query) => Programs.Compile(SpecOf(query, limits));

    public IAsyncEnumerable<RowPage> RunAsync(Query query, CancellationToken cancellation = default) =>
        RunAsync(query, limits, StartAsync, cancellation);

    private static async IAsyncEnumerable<RowPage> RunAsync(
        Query query, Limits limits, Start start, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var started = Stopwatch.GetTimestamp();
        using var trace = Instruments.Traces.StartActivity("query");
        var program = Programs.Compile(SpecOf(query, limits));
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (query.Timeout is { } timeout) stop.CancelAfter(timeout);

        var pages = start(program, started, stop.Token).GetAsyncEnumerator(stop.Token);
        await using (pages.ConfigureAwait(false))
        {
            while (await MoveNextAsync().ConfigureAwait(false)) yield return pages.Current;
        }

        async ValueTask<bool> MoveNextAsync()
        {
            try
            {
                // The summary is the last page, and asking for more would cost a small query a tenth of its time.
                if (pages.Current?.Summary is not null) return false;
                return SynchronizationContext.Current is null
                    ? await pages.MoveNextAsync().ConfigureAwait(false)
                    : await Task.Run(async () => await pages.MoveNextAsync()).ConfigureAwait(false);
            }
            catch (OperationCanceledException) when (!cancellation.IsCancellationRequested && query.Timeout is { } allowed)
            {
                throw Problems.TimedOut(allowed);
            }
        }
    }

    private static IAsyncEnumerable<RowPage> DirectPagesAsync(
        IQueryProgram program, Partition[] partitions, long version, long started, CancellationToken stop)
    {
        var choice = StrategyChoice.For(program.Spec.Strategy, [[.. Enumerable.Range(0, partitions.Length)]]);
        return PagesAsync(program.NewRun(DirectRun.TeamFor(program, choice, partitions, stop), choice, stop), version, started);
    }

    private static async IAsyncEnumerable<RowPage> PagesAsync(IQueryRun coordinator, long version, long started)
    {
        await foreach (var rows in coordinator.RunAsync()) yield return new RowPage(rows) { Version = version };

        var (count, strategy, rounds, messages, bytes, visited, warnings) = coordinator.Outcome!;
        var ms = Math.Round(Stopwatch.GetElapsedTime(started).TotalMilliseconds, 3);
        Instruments.QueryTime.Record(ms / 1000);
        Instruments.NodesVisited.Add(visited);
        var stats = new QueryStats(ms, strategy.ToPublic(), rounds, messages, bytes, visited);
        var summary = new QuerySummary(version, count, stats) { Warnings = warnings, Analysis = coordinator.Outcome.Analysis };
        yield return new RowPage([], summary) { Version = version };
    }

    private async IAsyncEnumerable<RowPage> StartAsync(
        IQueryProgram program, long started, [EnumeratorCancellation] CancellationToken stop)
    {
        ReadJob JobAt(ReadPoint point)
        {
            var choice = StrategyChoice.For(program.Spec.Strategy, Reads.SitesByProcess(point));
            return new ReadJob(point, choice.SitesByWorker, WorkerRole.Query, program.Spec, team =>
                PagesAsync(program.NewRun(team, choice, stop), point.Version, started));
        }

        var pages = program.Spec.Strategy == Strategy.Auto
            && await reads.TryTakeLocalAsync(stop).ConfigureAwait(false) is var (partitions, version)
            ? DirectPagesAsync(program, partitions, version, started, stop)
            : reads.RunAsync<RowPage>(JobAt, stop);
        await foreach (var page in pages.ConfigureAwait(false)) yield return page;
    }
}
