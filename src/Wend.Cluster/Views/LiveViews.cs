using System.Runtime.CompilerServices;
using Wend.Client;
using Wend.Cluster.Commits;
using Wend.Cluster.Messages;
using Wend.Cluster.Reading;
using Wend.Graph;

namespace Wend.Cluster.Views;

/// <summary>
/// Views as callers read them. A view keeps its changes and not its rows: a snapshot is the view's query at one version,
/// and the subscriber goes on from exactly that version in the log, so a write during the snapshot is seen once.
/// </summary>
internal sealed class LiveViews(IPost post, QueryRunner queries)
{
    /// <summary>Earns a request about half a minute more, which is longer than a view makes a subscriber wait.</summary>
    public const long LongWait = 64 << 20;

    private const int DescribedAtOnce = 64;

    /// <summary>
    /// After each batch a subscriber rests this long for every subscriber in the process, which bounds the work of fanning out.
    /// </summary>
    private static readonly TimeSpan RestPerSubscriber = TimeSpan.FromMicroseconds(400);

    private readonly SharedSnapshots _snapshots = new();
    private int _subscriberCount;

    public async Task<ViewDefinition[]> FindAsync(string? name, long atLeast, CancellationToken cancellation) =>
        ((ViewsFound)await post.AskAsync(new FindViews(name, atLeast), LongWait, cancellation).ConfigureAwait(false)).Views;

    public async Task<(long Version, List<ViewInfo> Views)> ListAsync(CancellationToken cancellation)
    {
        var version = await VersionAsync(cancellation).ConfigureAwait(false);
        async Task<ViewInfo> DescribeAsync(ViewDefinition view)
        {
            var answer = view.Failure is null
                ? await post.AskAsync(new DescribeView(view.Id, null), LongWait, cancellation).ConfigureAwait(false)
                : null;
            var (reached, rows, memory, isFilling) = answer as ViewProgress ?? new ViewProgress(0, 0, 0, IsFilling: true);
            var (text, lag) = (ViewServices.QueryOf(view.Query).Text, Math.Max(0, version - reached));
            var state = view.Failure is not null ? ViewStatus.Failed : isFilling ? ViewStatus.Filling : ViewStatus.Live;
            return new ViewInfo(view.Name, text, rows, reached, lag, memory) { Failure = view.Failure, State = state };
        }

        List<ViewInfo> listed = [];
        foreach (var some in (await FindAsync(null, version, cancellation).ConfigureAwait(false)).Chunk(DescribedAtOnce))
        {
            listed.AddRange(await Task.WhenAll(some.Select(DescribeAsync)).ConfigureAwait(false));
        }
        return (version, listed);
    }

    public async IAsyncEnumerable<RowPage> ReadAsync(
        string name, VersionOrTime? at, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var view = await LiveAsync(name, cancellation).ConfigureAwait(false);
        var query = ViewServices.QueryOf(view.Query) with { At = at };
        await foreach (var page in queries.RunAsync(query, cancellation).ConfigureAwait(false)) yield return page;
    }

    /// <summary>
    /// Gives a batch of parts whenever there is news, and an empty one now and then when there is none. It ends only by throwing.
    /// </summary>
    public async IAsyncEnumerable<IReadOnlyList<ViewEventPart>> WatchAsync(
        string name, long? since, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var view = await LiveAsync(name, cancellation).ConfigureAwait(false);
        var cursor = since > view.CreatedAfter && await IsInHistoryAsync(since.Value, cancellation).ConfigureAwait(false)
            ? since
            : null;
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

    public static ProblemException NoSuchView(string name) => new(ProblemKind.NotFound, $"there is no view named '{name}'");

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

    private async Task<bool> IsInHistoryAsync(long version, CancellationToken cancellation)
    {
        var now = (ReadPoint)await post.AskAsync(new BeginRead(), 0, cancellation).ConfigureAwait(false);
        return version >= now.LastLeap && version <= now.Version;
    }

    public async Task<long> VersionAsync(CancellationToken cancellation) =>
        ((ReadPoint)await post.AskAsync(new BeginRead(), 0, cancellation).ConfigureAwait(false)).Version;

    private async Task<ViewDefinition> LiveAsync(string name, CancellationToken cancellation) =>
        await FindAsync(name, 0, cancellation).ConfigureAwait(false) switch
        {
            [{ Failure: null } view] => view,
            [var failed] => throw Failed(failed),
            _ => throw NoSuchView(name),
        };

    public async Task<ProblemException> EndOfAsync(string name, string id, CancellationToken cancellation) =>
        await FindAsync(name, 0, cancellation).ConfigureAwait(false) switch
        {
            [var view] when view.Id == id => Failed(view),
            [var view] when view.Origin == ViewDefinition.OriginOf(id) =>
                ProblemException.Unavailable($"the view '{name}' had stopped, and is starting again"),
            [_] => new ProblemException(ProblemKind.Conflict, $"the view '{name}' was redefined"),
            _ => new ProblemException(ProblemKind.NotFound, $"the view '{name}' was dropped"),
        };

    private async IAsyncEnumerable<ViewEventPart> SnapshotAsync(
        ViewDefinition view, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var share = _snapshots.Join(view.Id, stop => queries.RunAsync(ViewServices.QueryOf(view.Query), stop));
        var snapshot = await share.Snapshot.WaitAsync(cancellation).ConfigureAwait(false);

        // If the view is still the same once the directory has seen this version, any later one of its name starts after it.
        if ((await FindAsync(view.Name, snapshot.Version, cancellation).ConfigureAwait(false)).FirstOrDefault() != view)
        {
            throw await EndOfAsync(view.Name, view.Id, cancellation).ConfigureAwait(false);
        }
        foreach (var part in snapshot.Parts()) yield return part;
    }
}
