using Google.Protobuf;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Graph;
using Wend.Graph.History;

namespace Wend.Cluster.Commits;

/// <summary>
/// The sequencer's decisions about times and the history. Invariant: every commit after a history's oldest version has recorded
/// its changes there, and stays in the log until it is <b>archived</b>: given its row in the history's table.
/// </summary>
/// <param name="log">The sequencer's.</param>
/// <param name="isOpen">Whether a transaction is.</param>
internal sealed class HistoryRules(CommitLog log, Func<long, bool> isOpen)
{
    // A history that is being begun needs no journal, since a restart ends the transaction that begins it.
    private (long Transaction, long Version)? _beginning;

    /// <summary>The log may forget the commits up to this version.</summary>
    public long Archived => log.History?.ArchivedVersion ?? Beginning?.Version ?? long.MaxValue;

    /// <summary>That of the history in which a write must record its changes, or zero.</summary>
    public long RecordingEra => EraAfter(log.History);

    private (long Transaction, long Version)? Beginning => _beginning is var (transaction, _) && isOpen(transaction)
        ? _beginning
        : null;

    /// <summary>Gives a commit its time, unless it must be refused.</summary>
    /// <param name="commit">With the time that its writer proposes.</param>
    /// <param name="request">For that commit.</param>
    /// <param name="next">The event that will have it.</param>
    public Refused? Admit(Commit commit, CommitWrite request, SequencerEvent next)
    {
        if (request.Era != EraAfter(next.History) && request.RestoredHistory is null)
        {
            return new(ProblemKind.Interrupted, "the history began or ended during the write; try it again");
        }
        var (time, last) = (new CommitTime(commit.Time), new CommitTime(next.Time));
        if (request.IsDated && time.Second < last.Second)
        {
            return new(ProblemKind.BadInput, $"the time {time} is before that of version {next.Version}, which is {last}");
        }
        commit.Time = next.Time = Math.Max(commit.Time, next.Time);
        return null;
    }

    /// <summary>Does what a message asks. Returns whether that has changed the event, to be journalled.</summary>
    public bool Apply(IHistoryMessage message, SequencerEvent next)
    {
        var kept = next.History = log.History?.Clone();
        switch (message)
        {
            case StartRecording start when RecordingEra == 0:
                _beginning = (start.Transaction, log.Version);
                break;
            case BeginHistory begin when kept is null && begin.Transaction == Beginning?.Transaction:
                Begin(begin, next);
                break;
            case ResizeHistory resize when resize.Era == kept?.Era:
                if (resize.KeptSeconds is { } seconds) kept.KeptSeconds = seconds;
                else (next.History, _beginning) = (null, null);
                break;
            case HistoryArchived done when done.Era == kept?.Era:
                kept.ArchivedVersion = Math.Max(kept.ArchivedVersion, done.ArchivedVersion);
                kept.SweptTransaction = Math.Max(kept.SweptTransaction, done.SweptTransaction);
                kept.OldestVersion = Math.Max(kept.OldestVersion, done.OldestVersion);
                break;
        }
        return !Equals(next.History, log.History);
    }

    public HistoryState StateFor(long oldestOpen)
    {
        var unarchived = new CommitList();
        if (log.History is { } kept)
        {
            var first = new Commit { Version = kept.OldestVersion, Transaction = kept.Era, Time = kept.FirstTime };
            if (kept.ArchivedVersion < kept.OldestVersion) unarchived.Commits.Add(first);
            var later = log.After(Math.Max(kept.ArchivedVersion, kept.OldestVersion))!;
            unarchived.Commits.AddRange(later.Select(WithoutSources));
        }
        return new(log.History?.ToByteArray(), RecordingEra, log.Version, oldestOpen, unarchived.ToByteArray());
    }

    private static Commit WithoutSources(Commit commit) =>
        new() { Version = commit.Version, Transaction = commit.Transaction, Time = commit.Time };

    private long EraAfter(HistoryRecord? kept) => kept?.Era ?? Beginning?.Transaction ?? 0;

    private void Begin(BeginHistory begin, SequencerEvent next)
    {
        var time = log.TimeOf(begin.Version);
        if (time == 0 && begin.Version > 0) time = next.Time = next.Time > 0 ? next.Time : begin.Now;
        next.History = new HistoryRecord
        {
            Era = begin.Transaction,
            KeptSeconds = begin.KeptSeconds,
            OldestVersion = begin.Version,
            ArchivedVersion = begin.Version - 1,
            SweptTransaction = begin.Transaction,
            FirstTime = time,
        };
    }
}
