using Wend.Client;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.History;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Graph;
using Wend.Graph.History;

namespace Wend.Cluster.Commits;

/// <summary>A history whose tables have every commit from its oldest version to a recent one.</summary>
/// <param name="Tables">Its rows.</param>
/// <param name="KeptSeconds">Zero for all.</param>
/// <param name="Oldest">Of earlier commits, the tables have at most the changes that were still in effect then.</param>
/// <param name="Latest">No earlier than any write that was acknowledged before it was opened.</param>
internal sealed record KeptHistory(HistoryTables Tables, long KeptSeconds, long Oldest, long Latest)
{
    /// <exception cref="ProblemException">It has no such version.</exception>
    public long VersionAt(VersionOrTime at)
    {
        if (at.Time is { } time)
        {
            var then = Tables.CommitUpTo(CommitTime.EndOf(time));
            return then?.Version >= Oldest ? Math.Min(then.Version, Latest) : throw TooOld($"the version of {at}");
        }
        var version = at.Version!.Value;
        if (version < Oldest) throw TooOld($"version {version}");
        return version <= Latest && Tables.CommitUpTo(version)?.Version == version
            ? version
            : throw ProblemException.BadInput($"there is no version {version}; the latest is {Latest}");
    }

    public ProblemException TooOld(string version)
    {
        var time = Tables.CommitUpTo(Oldest)?.Time is { IsKnown: true } known ? $", of {known}" : "";
        return ProblemException.BadInput($"{version} is not kept; the oldest that is kept is version {Oldest}{time}");
    }
}

/// <summary>
/// Keeps a history's tables up with the sequencer: adds the commits, and deletes what has expired or never committed. Any process
/// may do so at any time, since the sequencer is told afterwards what was added, and beforehand what is to go.
/// </summary>
/// <param name="post">Reaches the sequencer.</param>
/// <param name="store">Null if nothing is kept on disk.</param>
internal sealed class HistoryArchive(IPost post, SqlStore? store)
{
    /// <summary>The sequencer holds about so many commits that are not archived.</summary>
    private const int CommitsPerTurn = 128;

    private volatile bool _hasRecorded;

    public static ProblemException NoHistory() => ProblemException.BadInput(
        "this database keeps no history; 'wend load' or 'wend serve' with --history all makes it keep one from then on");

    public static HistoryRecord? RecordIn(HistoryState state) =>
        state.Record is null ? null : HistoryRecord.Parser.ParseFrom(state.Record);

    public HistoryTables TablesOf(long era) => new(store ?? throw NoHistory(), era);

    public async Task<HistoryState> AskAsync(IHistoryMessage message, CancellationToken cancellation) =>
        (HistoryState)await post.AskAsync(message, 0, cancellation);

    /// <exception cref="ProblemException">None is kept.</exception>
    public async Task<KeptHistory> OpenAsync(CancellationToken cancellation) =>
        await TryOpenAsync(cancellation) ?? throw NoHistory();

    /// <summary>Null if none is kept.</summary>
    public async Task<KeptHistory?> TryOpenAsync(CancellationToken cancellation)
    {
        var state = await AskAsync(new ReadHistory(), cancellation);
        if (RecordIn(state) is not { } kept) return null;

        var (tables, commits) = (TablesOf(kept.Era), CommitList.Parser.ParseFrom(state.Unarchived).Commits);
        var swept = kept.SweptTransaction;
        if (commits.Count > 0)
        {
            tables.Add(commits.Select(commit => new PastCommit(commit.Version, commit.Transaction, new(commit.Time))));
            tables.Sweep(swept, state.OldestOpen);
            tables.DropOthers(state.OldestOpen);
            swept = state.OldestOpen;
        }

        var oldest = Math.Clamp(OldestWanted(tables, kept.KeptSeconds), kept.OldestVersion, state.Version);
        if (commits.Count > 0 || oldest > kept.OldestVersion)
        {
            await AskAsync(new HistoryArchived(kept.Era, state.Version, swept, oldest), cancellation);
        }
        if (oldest > kept.OldestVersion) Expire(tables, kept.OldestVersion, oldest);
        return new KeptHistory(tables, kept.KeptSeconds, oldest, state.Version);
    }

    /// <summary>For after a version has been read. If it has expired meanwhile, some of its rows may have been missed.</summary>
    public async Task ConfirmAsync(KeptHistory history, long version, CancellationToken cancellation)
    {
        var kept = RecordIn(await AskAsync(new ReadHistory(), cancellation));
        if (kept?.Era == history.Tables.Era && kept.OldestVersion <= version) return;
        throw ProblemException.Unavailable($"version {version} expired while it was being read");
    }

    /// <summary>Hears of each commit that this process has recorded.</summary>
    public void NoteRecorded(long version)
    {
        _hasRecorded = true;
        if (version % CommitsPerTurn == 0) _ = Task.Run(CatchUpAsync);
    }

    /// <summary>What fails here is done by the next that opens the history.</summary>
    public async Task CatchUpAsync()
    {
        if (!_hasRecorded) return;
        await ((Task)TryOpenAsync(CancellationToken.None)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static long OldestWanted(HistoryTables tables, long keptSeconds) => keptSeconds == 0
        ? 0
        : tables.CommitUpTo(CommitTime.Of(DateTimeOffset.UtcNow.AddSeconds(-keptSeconds)))?.Version ?? 0;

    private static void Expire(HistoryTables tables, long oldestBefore, long oldest)
    {
        var names = tables.ChangesBetween(oldestBefore, oldest).Where(change => change.IsWhole)
            .Select(change => change.Head.Name).Distinct();
        List<PastChange> needless =
        [
            .. from name in names
               let changes = tables.ChangesOf(name, oldest)
               from change in changes.SkipLast(PastChange.InEffect(changes).Count)
               select change,
        ];
        tables.Forget(needless, oldest);
    }
}
