using Wend.Cluster.Stored;

namespace Wend.Cluster.Commits;

/// <summary>All that the sequencer has journalled and still keeps.</summary>
internal sealed class CommitLog
{
    /// <summary>Idempotency keys are remembered for this many writes that have one.</summary>
    public const int MostReceipts = 100_000;

    /// <summary>At least this many commits are kept, against which premises are checked.</summary>
    private const int FewestCommits = 512;

    private readonly List<Commit> _commits = [];
    private readonly Dictionary<long, long> _versionByTransaction = [];
    private readonly Dictionary<string, Receipt> _receipts = [];
    private readonly Queue<Receipt> _receiptsByAge = [];
    private long _commitsSinceSnapshot;

    public long Version { get; private set; }

    /// <summary>Counts the sequencers that have owned the journal.</summary>
    public long Term { get; private set; }

    public long Floor { get; private set; }

    /// <summary>The version of the last commit that skipped numbers, or zero.</summary>
    public long LastLeap { get; private set; }

    /// <summary>That of the last commit, in milliseconds.</summary>
    public long Time { get; private set; }

    /// <summary>Null while none is kept.</summary>
    public HistoryRecord? History { get; private set; }

    /// <summary>The commits up to this version are no longer kept.</summary>
    public long Forgotten => _commits is [var oldest, ..] ? oldest.Previous() : Version;

    /// <summary>Restating costs as much as what is kept, so it is done no more often than that pays.</summary>
    public bool IsSnapshotDue => _commitsSinceSnapshot > FewestCommits + _commits.Count + _receipts.Count / 4;

    public void Apply(SequencerEvent stored)
    {
        if (!stored.IsSnapshot && stored.Commits is [var first, ..] && first.Previous() != Version)
        {
            throw CommitOrder.OutOfOrder(first, Version);
        }
        if (stored.IsSnapshot || stored.Commits.Count > 0) Version = stored.Version;
        (Term, Floor, LastLeap) = (Math.Max(Term, stored.Term), Math.Max(Floor, stored.Floor), stored.LastLeap);
        (Time, History) = (stored.Time, stored.History);
        _commitsSinceSnapshot = stored.IsSnapshot ? 0 : _commitsSinceSnapshot + 1 + stored.Commits.Count;
        if (stored.IsSnapshot)
        {
            _commits.Clear();
            _versionByTransaction.Clear();
            _receipts.Clear();
            _receiptsByAge.Clear();
        }

        _commits.AddRange(stored.Commits);
        foreach (var commit in stored.Commits) _versionByTransaction[commit.Transaction] = commit.Version;
        foreach (var receipt in stored.Receipts) _receiptsByAge.Enqueue(_receipts[receipt.Key] = receipt);
        while (_receiptsByAge.Count > MostReceipts) _receipts.Remove(_receiptsByAge.Dequeue().Key);
    }

    /// <summary>Makes an event restate all that is kept, before what it adds.</summary>
    public SequencerEvent Restate(SequencerEvent next) => new()
    {
        IsSnapshot = true,
        Term = next.Term,
        Version = next.Version,
        Floor = next.Floor,
        LastLeap = next.LastLeap,
        Time = next.Time,
        History = next.History,
        Commits = { _commits, next.Commits },
        Receipts = { _receiptsByAge, next.Receipts },
    };

    /// <summary>Forgets old commits, once every site has them in its own journal.</summary>
    public void Forget(long upTo)
    {
        var count = 0;
        while (count < _commits.Count - FewestCommits && _commits[count].Version <= upTo) count++;
        foreach (var commit in _commits.Take(count)) _versionByTransaction.Remove(commit.Transaction);
        _commits.RemoveRange(0, count);
    }

    /// <summary>The commits after a version, or null if some are forgotten.</summary>
    public List<Commit>? After(long version) =>
        version < Forgotten ? null : _commits[(_commits.FindLastIndex(commit => commit.Version <= version) + 1)..];

    /// <summary>Zero if that commit is forgotten, or has no time.</summary>
    public long TimeOf(long version) => _commits.FindLast(commit => commit.Version <= version)?.Time ?? 0;

    public long? VersionOf(long transaction) => _versionByTransaction.TryGetValue(transaction, out var version) ? version : null;

    public Receipt? ReceiptFor(string? key) => key is null ? null : _receipts.GetValueOrDefault(key);
}
