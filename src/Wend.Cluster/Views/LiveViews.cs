using System.Runtime.CompilerServices;
using Wend.Client;
using Wend.Cluster.Commits;
using Wend.Cluster.Reading;
using Wend.Cluster.Writing;
using Wend.Graph;
using Wend.Schemas;

namespace Wend.Cluster.Views;

/// <summary>
/// Views as callers use them. A view keeps its changes and not its rows: a snapshot is the view's query at one version,
/// and the subscriber goes on from exactly that version in the log, so a write during the snapshot is seen once.
/// </summary>
internal sealed class LiveViews(IPost post, QueryRunner queries, Writes writes, Limits limits)
{
    private const int LongestName = 255;

    /// <summary>Earns a request about half a minute more, which is longer than a view makes a subscriber wait.</summary>
    private const long LongWait = 64 << 20;

    /// <summary>
    /// After each batch a subscriber rests this long for every subscriber in the process, which bounds the work of fanning out.
    /// </summary>
    private static readonly TimeSpan RestPerSubscriber = TimeSpan.FromMicroseconds(400);

    private int _subscriberCount;

    public async Task<long> CreateAsync(string name, Query query, CancellationToken cancellation)
    {
        if (name is "" or "." or ".." || name.Length > LongestName || name.Any(char.IsControl))
        {
            throw ProblemException.BadInput($"a view's name is 1 to {LongestName} printable characters");
        }
        if (query is { Witness: true } or { Why: true } or { Count: true } or { Limit: not null })
        {
            throw ProblemException.BadInput("a view is a whole answer, so it takes no witness, derivation, count or limit");
        }
        if (query.Language == QueryLanguage.Schema)
        {
            throw ProblemException.BadInput("a guide or schema is always current, and cannot be a view");
        }
        query = query with { Timeout = null, Analyse = false, Strategy = QueryStrategy.Auto };
        Programs.Compile(QueryRunner.SpecOf(query, limits));

        var earlier = (await FindAsync(name, 0, cancellation).ConfigureAwait(false)).FirstOrDefault();
        var (id, version) = await DefineAsync(name, ViewServices.JsonOf(query), cancellation).ConfigureAwait(false);
        if (await post.AskAsync(new DescribeView(id, version), long.MaxValue, cancellation).ConfigureAwait(false) is ViewProgress)
        {
            return version;
        }

        // A query that cannot be filled must not cost the user the definition that it was to replace.
        var problem = await EndOfAsync(name, id, cancellation).ConfigureAwait(false);
        await post.AskAsync(new DropView(id), 0, cancellation).ConfigureAwait(false);
        if (earlier is not null && problem.Kind == ProblemKind.OverLimit)
        {
            await DefineAsync(name, earlier.Query, cancellation).ConfigureAwait(false);
        }
        throw problem;
    }

    public async Task<long> DropAsync(string name, CancellationToken cancellation)
    {
        var view = (await FindAsync(name, 0, cancellation).ConfigureAwait(false)).FirstOrDefault() ?? throw NoSuchView(name);
        await post.AskAsync(new DropView(view.Id), 0, cancellation).ConfigureAwait(false);
        return await VersionAsync(cancellation).ConfigureAwait(false);
    }

    public async Task<ViewDefinition[]> FindAsync(string? name, long atLeast, CancellationToken cancellation) =>
        ((ViewsFound)await post.AskAsync(new FindViews(name, atLeast), LongWait, cancellation).ConfigureAwait(false)).Views;

    public async Task<(long Version, List<ViewInfo> Views)> ListAsync(CancellationToken cancellation)
    {
        var version = await VersionAsync(cancellation).ConfigureAwait(false);
        List<ViewInfo> listed = [];
        foreach (var view in await FindAsync(null, version, cancellation).ConfigureAwait(false))
        {
            var answer = view.Failure is null
                ? await post.AskAsync(new DescribeView(view.Id, 0), LongWait, cancellation).ConfigureAwait(false)
                : null;
            var (reached, rows, memory) = answer as ViewProgress ?? new ViewProgress(0, 0, 0);
            var (text, lag) = (ViewServices.QueryOf(view.Query).Text, Math.Max(0, version - reached));
            listed.Add(new ViewInfo(view.Name, text, rows, reached, lag, memory) { Failure = view.Failure });
        }
        return (version, listed);
    }

    public async IAsyncEnumerable<RowPage> ReadAsync(
        string name, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var view = await LiveAsync(name, cancellation).ConfigureAwait(false);
        await foreach (var page in queries.RunAsync(ViewServices.QueryOf(view.Query), cancellation).ConfigureAwait(false))
        {
            yield return page;
        }
    }

    /// <summary>
    /// Gives a batch of parts whenever there is news, and an empty one now and then when there is none. It ends only by throwing.
    /// </summary>
    public async IAsyncEnumerable<IReadOnlyList<ViewEventPart>> WatchAsync(
        string name, long? since, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var view = await LiveAsync(name, cancellation).ConfigureAwait(false);
        var cursor = since > view.CreatedAfter && since <= await VersionAsync(cancellation).ConfigureAwait(false) ? since : null;
        Interlocked.Increment(ref _subscriberCount);
        try
        {
            yield return [];
            while (true)
            {
                if (cursor is null)
                {
                    await foreach (var part in SnapshotAsync(view, cancellation).ConfigureAwait(false))
                    {
                        cursor = part.Version;
                        yield return [part];
                    }
                }

                var answer =
                    await post.AskAsync(new ReadChanges(view.Id, cursor!.Value), LongWait, cancellation).ConfigureAwait(false);
                if (answer is ViewEnded) throw await EndOfAsync(name, view.Id, cancellation).ConfigureAwait(false);
                if (answer is ChangesRead read) yield return PartsOf(read, cursor.Value);
                cursor = (answer as ChangesRead)?.Through;
                if (RestPerSubscriber * _subscriberCount is { TotalMilliseconds: > 5 } rest)
                {
                    await Task.Delay(rest, cancellation).ConfigureAwait(false);
                }
            }
        }
        finally
        {
            Interlocked.Decrement(ref _subscriberCount);
        }
    }

    private static ProblemException NoSuchView(string name) => new(ProblemKind.NotFound, $"there is no view named '{name}'");

    private static ProblemException Failed(ViewDefinition view) =>
        new(ProblemKind.OverLimit, $"the view '{view.Name}' has stopped: {view.Failure}");

    private static List<ViewEventPart> PartsOf(ChangesRead read, long cursor)
    {
        List<ViewEventPart> parts =
            [.. read.Changes.SelectMany(change => ViewEventPart.OfChange(change.Version, change.Added, change.Removed))];
        if (read.Through > (read.Changes.LastOrDefault()?.Version ?? cursor))
        {
            parts.Add(new ViewEventPart(ViewEventKind.Progress, read.Through, [], [], HasMore: false));
        }
        return parts;
    }

    private async Task<(string Id, long Version)> DefineAsync(string name, string queryJson, CancellationToken cancellation)
    {
        var (id, now) = (Guid.NewGuid().ToString("N"), await VersionAsync(cancellation).ConfigureAwait(false));
        await post.AskAsync(new DefineView(name, queryJson, id, now), LongWait, cancellation).ConfigureAwait(false);

        // An empty commit gives the view a version of its own, later than every cursor of an earlier view of its name.
        return (id, (await writes.WriteAsync(new WriteBatch(), null, cancellation).ConfigureAwait(false)).Version);
    }

    private async Task<long> VersionAsync(CancellationToken cancellation) =>
        ((ReadPoint)await post.AskAsync(new BeginRead(), 0, cancellation).ConfigureAwait(false)).Version;

    private async Task<ViewDefinition> LiveAsync(string name, CancellationToken cancellation) =>
        await FindAsync(name, 0, cancellation).ConfigureAwait(false) switch
        {
            [{ Failure: null } view] => view,
            [var failed] => throw Failed(failed),
            _ => throw NoSuchView(name),
        };

    private async Task<ProblemException> EndOfAsync(string name, string id, CancellationToken cancellation) =>
        await FindAsync(name, 0, cancellation).ConfigureAwait(false) switch
        {
            [var view] when view.Id == id => Failed(view),
            [_] => new ProblemException(ProblemKind.Conflict, $"the view '{name}' was redefined"),
            _ => new ProblemException(ProblemKind.NotFound, $"the view '{name}' was dropped"),
        };

    // A page is held back until the next one shows whether it is the last.
    private async IAsyncEnumerable<ViewEventPart> SnapshotAsync(
        ViewDefinition view, [EnumeratorCancellation] CancellationToken cancellation)
    {
        RowPage? held = null;
        await foreach (var page in queries.RunAsync(ViewServices.QueryOf(view.Query), cancellation).ConfigureAwait(false))
        {
            // If the view is still the same once the directory has seen this version, any later one of its name starts after it.
            if (held is null && await FindAsync(view.Name, page.Version, cancellation).ConfigureAwait(false) is var now
                && now.FirstOrDefault() != view)
            {
                throw await EndOfAsync(view.Name, view.Id, cancellation).ConfigureAwait(false);
            }
            if (page.Summary is not null)
            {
                yield return new ViewEventPart(ViewEventKind.Snapshot, page.Version, held?.Rows ?? [], [], HasMore: false);
            }
            else if (held is not null)
            {
                yield return new ViewEventPart(ViewEventKind.Snapshot, page.Version, held.Rows, [], HasMore: true);
            }
            held = page;
        }
    }
}
