using System.Collections.Immutable;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster.Commits;
using Wend.Cluster.Messages;
using Wend.Cluster.Reading.Past;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Local;

namespace Wend.Cluster.Reading;

/// <summary>Runs a user's query: plans it, picks a strategy for where the sites are, and holds it to a budget.</summary>
/// <param name="reads">Reaches the sites.</param>
/// <param name="limits">The database's limits.</param>
/// <param name="timeLimit">For every query, whatever timeout it has.</param>
internal sealed class QueryRunner(Reads reads, Limits limits, TimeLimit? timeLimit = null)
{
    /// <summary>Gives a query's pages, if it can reach the sites.</summary>
    private delegate IAsyncEnumerable<RowPage> Start(IQueryProgram program, long started, CancellationToken stop);

    /// <summary>Null if nothing can be asked of the past.</summary>
    public PastVersions? Past { get; init; }

    public Attachments Attached { get; init; } = Attachments.None;

    public static QuerySpec SpecOf(Query query, Limits limits) => new(query.Text)
    {
        Language = query.Language.ToInternal(),
        Parameters =
            query.Parameters.ToImmutableDictionary(parameter => parameter.Key, parameter => Wire.JsonOf(parameter).GetRawText()),
        IsSet = query.IsSet,
        From = [.. query.From.Select(name => WithPrefixExpanded(name, query.Prefixes))],
        Prefixes = query.Prefixes.ToImmutableDictionary(),
        Schema = query.Schema,
        Pairs = query.Pairs,
        Witness = query.Witness,
        Edges = query.Edges,
        Fragments = query.Fragments,
        Find = query.Find,
        Within = query.Within,
        IsByLinks = query.By == SearchBy.Links,
        Why = query.Why,
        Objects = query.Objects.ToInternal(),
        Analyse = query.Analyse,
        Advises = query.Advise,
        Without = query.Without.Aggregate(Optimisations.None, (all, one) => all | one.ToInternal()),
        CountOnly = query.Count,
        Limit = query.Limit is < 0 || query.Offset < 0
            ? throw ProblemException.BadInput("the limit and the offset cannot be negative")
            : long.CreateSaturating((Int128)(query.Limit ?? long.MaxValue) + query.Offset),
        Strategy = query.Strategy.ToInternal(),
        Limits = limits,
    };

    // As in JSON-LD, a URL is never taken for a prefixed name.
    private static string WithPrefixExpanded(string name, IReadOnlyDictionary<string, string> prefixes) =>
        name.Split(':', 2) is [var prefix, var local and not ['/', '/', ..]] && prefixes.TryGetValue(prefix, out var space)
            ? space + local
            : name;

    /// <summary>On partitions that are at hand, as version 1.</summary>
    public static IAsyncEnumerable<RowPage> RunAsync(Query query, Limits limits, Attachments attached, Partition[] partitions)
    {
        IAsyncEnumerable<RowPage> Start(IQueryProgram program, long started, CancellationToken stop) =>
            DirectPagesAsync(program, partitions, version: 1, started, stop);
        return RunAsync(query, limits, attached, timeLimit: null, running: null, Start, default);
    }

    /// <summary>Compiles a query within a budget, since that alone can be long work.</summary>
    /// <exception cref="ProblemException">It is malformed or over a limit.</exception>
    public async Task<T> CompileAsync<T>(Query query, Func<IQueryProgram, T> use, CancellationToken cancellation)
    {
        using var budget = Budget.Begin(WorkKind.Query, limits, TimeLimit.Of(query.Timeout, timeLimit), cancellation);
        return await budget.RunAsync(() => use(Programs.Compile(SpecOf(query, limits), Attached))).ConfigureAwait(false);
    }

    public IAsyncEnumerable<RowPage> RunAsync(Query query, CancellationToken cancellation = default)
    {
        IAsyncEnumerable<RowPage> Start(IQueryProgram program, long started, CancellationToken stop)
        {
            if (query.Since is null) return StartAt(query.At, program, started, stop);
            var whole = Programs.Compile(ChangedRows.WholeOf(program), Attached);
            return ChangedRows.BetweenAsync(
                StartAt(query.Since, whole, started, stop), StartAt(query.At, whole, started, stop), program.Spec);
        }

        return query.IsProbe
            ? RunAsync(query, limits, Attached, timeLimit, running: null, Start, cancellation)
            : RunAsync(query, limits, Attached, timeLimit, reads.Running, Start, cancellation).Measured(cancellation);
    }

    private static IAsyncEnumerable<RowPage> RunAsync(
        Query query, Limits limits, Attachments attached, TimeLimit? timeLimit, RunningWork? running, Start start,
        CancellationToken cancellation)
    {
        async IAsyncEnumerable<RowPage> CompileAndRunAsync(Budget budget)
        {
            var started = Stopwatch.GetTimestamp();
            using var trace = running is null ? null : Instruments.Traces.StartActivity("query");
            var label = new WorkLabel(WorkLabel.NewId(), WorkLabel.Shortened(query.Text)) { Client = query.Client };
            using var listing = running?.Add(label, budget);
            var program = Programs.Compile(SpecOf(query, limits) with { WorkId = label.Id }, attached);
            await foreach (var page in start(program, started, budget.Cancellation)) yield return page;
        }

        return BudgetedPages<RowPage>.ReadAsync(
            stop => Budget.Begin(WorkKind.Query, limits, TimeLimit.Of(query.Timeout, timeLimit), stop),
            CompileAndRunAsync,
            isLast: page => page.Summary is not null,
            cancellation).After(query.Offset);
    }

    private static IAsyncEnumerable<RowPage> DirectPagesAsync(
        IQueryProgram program, Partition[] partitions, long version, long started, CancellationToken stop) =>
        PagesAsync(DirectRun.Of(program, partitions, stop), version, started);

    private static async IAsyncEnumerable<RowPage> PagesAsync(IQueryRun coordinator, long version, long started)
    {
        await foreach (var rows in coordinator.RunAsync()) yield return new RowPage(rows) { Version = version };

        var (count, strategy, rounds, messages, bytes, visited, warnings) = coordinator.Outcome!;
        var ms = Math.Round(Stopwatch.GetElapsedTime(started).TotalMilliseconds, 3);
        var stats = new QueryStats(ms, strategy.ToPublic(), rounds, messages, bytes, visited)
        {
            PeerBytes = coordinator.Outcome.PeerBytes,
        };
        var summary = new QuerySummary(version, count, stats)
        {
            Warnings = warnings,
            Analysis = coordinator.Outcome.Analysis,
            Links = coordinator.Outcome.Links is { } met
                ? new LinkCounts(met.Judged, met.NotJudged) { FilesRead = met.FilesRead, FilesNotJudged = met.FilesNotJudged }
                : null,
        };
        yield return new RowPage([], summary) { Version = version };
    }

    private IAsyncEnumerable<RowPage> StartAt(VersionOrTime? at, IQueryProgram program, long started, CancellationToken stop) =>
        at is null && !program.ReadsPast ? StartAsync(program, started, stop) : StartInHistoryAsync(at, program, started, stop);

    private async IAsyncEnumerable<RowPage> StartInHistoryAsync(
        VersionOrTime? at, IQueryProgram program, long started, [EnumeratorCancellation] CancellationToken stop)
    {
        var (partitions, version) = await (Past ?? throw HistoryArchive.NoHistory()).TakeAsync(at, program.ReadsPast, stop);
        await foreach (var page in DirectPagesAsync(program, partitions, version, started, stop)) yield return page;
    }

    private async IAsyncEnumerable<RowPage> StartAsync(
        IQueryProgram program, long started, [EnumeratorCancellation] CancellationToken stop)
    {
        StrategyChoice ChoiceAt(ReadPoint point) =>
            StrategyChoice.For(program.Spec.Strategy, Reads.SitesByProcess(point)) with { Clock = reads.Clock };

        var pages = program.Spec.Strategy == Strategy.Auto && await reads.TryTakeLocalAsync(stop) is var (partitions, version)
            ? DirectPagesAsync(program, partitions, version, started, stop)
            : reads.RunAsync(
                point => new ReadJob(point, ChoiceAt(point).SitesByWorker, WorkerRole.Query, program.Spec),
                (job, team) => PagesAsync(program.NewRun(team, ChoiceAt(job.Point), stop), job.Point.Version, started),
                stop);
        await foreach (var page in pages) yield return page;
    }
}
