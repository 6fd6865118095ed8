using Wend.Client;
using Wend.Cluster.Commits;
using Wend.Cluster.Messages;
using Wend.Cluster.Reading;
using Wend.Cluster.Writing;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Languages;

namespace Wend.Cluster.Views;

/// <summary>
/// Creates and drops views. The directory journals a definition and the sequencer an idempotency key, and nothing journals both
/// at once. So each write here is a series of steps that a repeat can take up wherever the first try stopped.
/// </summary>
internal sealed class ViewWrites(IPost post, LiveViews views, Writes writes, QueryRunner queries)
{
    private const int LongestName = 255;

    public async Task<long> CreateAsync(string name, Query query, WriteConditions conditions, CancellationToken cancellation)
    {
        var queryJson = await CheckedJsonOfAsync(name, query, cancellation).ConfigureAwait(false);
        var key = conditions.IdempotencyKey;
        var fingerprint = BatchParser.HashOf($"create view\n{name}\n{queryJson}");
        if (await writes.RecallAsync(key, fingerprint, cancellation).ConfigureAwait(false) is { } repeated) return repeated;

        var mark = key is null ? null : $"{BatchParser.HashOf($"{fingerprint} {key}"):x16}";
        var (id, replaced) = await DefineAsync(name, queryJson, conditions, mark, cancellation).ConfigureAwait(false);
        var version = await NewVersionAsync(cancellation).ConfigureAwait(false);
        if (await FillAsync(name, id, version, query.Timeout, cancellation).ConfigureAwait(false) is not { } problem)
        {
            // The key is recorded last, so that it never vouches for a view that could not be filled.
            return key is null
                ? version
                : await writes.CommitNothingAsync(new() { IdempotencyKey = key }, fingerprint, cancellation)
                    .ConfigureAwait(false);
        }

        // A query that cannot be filled must not cost the user the definition that it was to replace.
        await post.AskAsync(new DropView(id), 0, cancellation).ConfigureAwait(false);
        if (replaced is not null && problem.Kind is ProblemKind.OverLimit or ProblemKind.TimedOut or ProblemKind.BadInput)
        {
            await DefineAsync(name, replaced.Query, WriteConditions.None, mark: null, cancellation).ConfigureAwait(false);
            await NewVersionAsync(cancellation).ConfigureAwait(false);
        }
        throw problem;
    }

    public async Task<long> DropAsync(string name, WriteConditions conditions, CancellationToken cancellation)
    {
        var fingerprint = BatchParser.HashOf($"drop view\n{name}");
        var decided = await writes.RecallAsync(conditions.IdempotencyKey, fingerprint, cancellation).ConfigureAwait(false);
        if (decided is null)
        {
            var (now, view) = await CurrentAsync(name, cancellation).ConfigureAwait(false);
            Check(conditions, name, view, now);
            if (view is null) throw LiveViews.NoSuchView(name);
            if (conditions.IdempotencyKey is null)
            {
                await post.AskAsync(new DropView(view.Id), 0, cancellation).ConfigureAwait(false);
                return await views.VersionAsync(cancellation).ConfigureAwait(false);
            }

            // The key is recorded first, or a repeat could not tell its own drop from a view that never was.
            decided = await writes.CommitNothingAsync(conditions, fingerprint, cancellation).ConfigureAwait(false);
        }

        // A view that was defined after the decision, or after the version that the caller knew, is not the one meant.
        var before = Math.Min(decided.Value, conditions.IfUnchangedSince ?? WriteConditions.AnyVersion);
        var present = await views.FindAsync(name, decided.Value, cancellation).ConfigureAwait(false);
        await DropOlderAsync(present, before, cancellation).ConfigureAwait(false);
        return decided.Value;
    }

    /// <summary>Puts a backup's views in place, and returns the last version that this made.</summary>
    /// <param name="restored">The backup's views.</param>
    /// <param name="version">The commit that restored its sources.</param>
    /// <param name="replace">Whether to drop the other views from before that.</param>
    /// <param name="mayBeRepeated">Whether the restore has an idempotency key. Each view then gets one of its own.</param>
    /// <param name="cancellation">Stops the wait.</param>
    public async Task<long> RestoreAsync(
        List<ViewDefinition> restored, long version, bool replace, bool mayBeRepeated, CancellationToken cancellation)
    {
        var present = replace ? await views.FindAsync(null, 0, cancellation).ConfigureAwait(false) : [];
        var others = present.ExceptBy(restored.Select(view => view.Name), view => view.Name);
        await DropOlderAsync(others, version, cancellation).ConfigureAwait(false);

        var last = version;
        foreach (var (at, view) in restored.Index())
        {
            var once = new WriteConditions { IdempotencyKey = mayBeRepeated ? $"\0restore {version} view {at}" : null };
            last = await CreateAsync(view.Name, ViewServices.QueryOf(view.Query), once, cancellation).ConfigureAwait(false);
        }
        return last;
    }

    private static void Check(WriteConditions conditions, string name, ViewDefinition? view, long now)
    {
        // A view that was defined at the wanted version is about to commit the next.
        if (conditions.IfVersion is { } wanted && (wanted != now || view?.CreatedAfter >= wanted)) throw Writes.NotAt(wanted);
        if (conditions.IfAbsent && view is not null)
        {
            throw new ProblemException(ProblemKind.Conflict, $"the view '{name}' exists already");
        }
        if (conditions.IfUnchangedSince is not { } since) return;

        var isKnownVersion = since <= now || since == WriteConditions.AnyVersion;
        if (view is null || view.CreatedAfter >= since || !isKnownVersion)
        {
            throw new ProblemException(ProblemKind.Conflict, $"the view '{name}' is absent, or is not as it was at that version");
        }
    }

    /// <summary>Waits until a view is filled, or returns why it is not.</summary>
    private async Task<ProblemException?> FillAsync(
        string name, string id, long version, TimeSpan? timeout, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stop.CancelAfter(timeout ?? Timeout.InfiniteTimeSpan);
        try
        {
            var answer = await post.AskAsync(new DescribeView(id, version), long.MaxValue, stop.Token).ConfigureAwait(false);
            return answer is ViewProgress ? null : await views.EndOfAsync(name, id, cancellation).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return TimeLimit.Of(timeout, server: null)!.Exceeded();
        }
    }

    private Task<string> CheckedJsonOfAsync(string name, Query query, CancellationToken cancellation)
    {
        if (name is "" or "." or ".." || name.Length > LongestName || name.Any(char.IsControl))
        {
            throw ProblemException.BadInput($"a view's name is 1 to {LongestName} printable characters");
        }
        if (query is { Witness: true } or { Why: true } or { Count: true } or { Limit: not null } or { Offset: not 0 })
        {
            throw ProblemException.BadInput(
                "a view is a whole answer, so it takes no witness, derivation, count, limit or offset");
        }
        if (query.Fragments) throw ProblemException.BadInput("a view gives no fragments");
        if (query is { At: not null } or { Since: not null })
        {
            throw ProblemException.BadInput("a view follows the present, so it takes no earlier version");
        }
        if (query.Language == QueryLanguage.Schema && !LanguageHints.IsLinkReport(query.Text))
        {
            throw ProblemException.BadInput("a guide or schema is always current, and cannot be a view");
        }
        query = query with { Analyse = false, Strategy = QueryStrategy.Auto };
        return queries.CompileAsync(query, _ => ViewServices.JsonOf(query with { Timeout = null }), cancellation);
    }

    /// <summary>
    /// Returns the view's id, and the view that it replaced. The id starts with the mark of the write, if that has one, by which
    /// a repeat knows the view of its first try.
    /// </summary>
    private async Task<(string Id, ViewDefinition? Replaced)> DefineAsync(
        string name, string queryJson, WriteConditions conditions, string? mark, CancellationToken cancellation)
    {
        while (true)
        {
            var (now, present) = await CurrentAsync(name, cancellation).ConfigureAwait(false);
            if (mark is not null && present?.Id.StartsWith(mark, StringComparison.Ordinal) == true) return (present.Id, null);
            Check(conditions, name, present, now);

            var define = new DefineView(name, queryJson, $"{mark}{Guid.NewGuid():N}", now)
            {
                OnlyInPlaceOf = conditions == WriteConditions.None ? null : present?.Id ?? "",
            };
            var found = (ViewsFound)await post.AskAsync(define, LiveViews.LongWait, cancellation).ConfigureAwait(false);
            if (define.OnlyInPlaceOf is null || found.Views.Any(view => view.Id == define.Id)) return (define.Id, present);
        }
    }

    private async Task<(long Version, ViewDefinition? View)> CurrentAsync(string name, CancellationToken cancellation)
    {
        var version = await views.VersionAsync(cancellation).ConfigureAwait(false);
        return (version, (await views.FindAsync(name, 0, cancellation).ConfigureAwait(false)).FirstOrDefault());
    }

    // An empty commit gives a view a version of its own, later than every cursor of an earlier view of its name.
    private Task<long> NewVersionAsync(CancellationToken cancellation) =>
        writes.CommitNothingAsync(WriteConditions.None, fingerprint: 0, cancellation);

    private async Task DropOlderAsync(IEnumerable<ViewDefinition> candidates, long version, CancellationToken cancellation)
    {
        foreach (var view in candidates.Where(view => view.CreatedAfter < version))
        {
            await post.AskAsync(new DropView(view.Id), 0, cancellation).ConfigureAwait(false);
        }
    }
}
