using Google.Protobuf;
using Wend.Cluster.Commits;
using Wend.Cluster.Journal.History;
using Wend.Cluster.Stored;
using Wend.Graph.History;

namespace Wend.Cluster.Catalog;

/// <summary>A history in a backup: its head, and then each commit followed by its blocks, as they are stored.</summary>
/// <param name="archive">That of the database which is restored.</param>
/// <param name="transaction">The restore, whose id becomes the history's era.</param>
internal sealed class HistoryBackup(HistoryArchive archive, Transaction transaction) : IDisposable
{
    private const int CommitsAtOnce = 1024;

    private readonly List<PastCommit> _commits = [];
    private HistoryTables? _tables;
    private ChangeRecorder? _blocks;
    private PastCommit? _last;

    public static IEnumerable<Piece> PiecesOf(KeptHistory history, long version)
    {
        var tables = history.Tables;
        yield return new Piece { History = new() { KeptSeconds = history.KeptSeconds, OldestVersion = history.Oldest } };
        for (var after = -1L; tables.CommitsAfter(after, CommitsAtOnce) is [.., var last] commits; after = last.Version)
        {
            var changes = tables.ChangesBetween(after, last.Version).ToLookup(change => change.Commit);
            foreach (var commit in commits)
            {
                if (commit.Version > version) yield break;
                yield return new Piece { PastCommit = new() { Version = commit.Version, Time = commit.Time.Milliseconds } };
                foreach (var piece in changes[commit].SelectMany(change => BlocksOf(change, tables))) yield return piece;
            }
        }
    }

    /// <summary>Stores a piece, if it is one of a history.</summary>
    public bool TryAdd(Piece piece)
    {
        if (piece.History is { } head) Begin(head);
        else if (piece.PastCommit is { } commit) Add(commit);
        else if (piece.PastBlock is { } block) Add(block);
        else return false;
        return true;
    }

    /// <param name="version">That at which the backup was taken.</param>
    public void Finish(long version)
    {
        if (transaction.Restored is not var (record, _)) return;
        if (_last?.Version != version || record.OldestVersion > version) throw new InvalidDataException();
        _blocks!.Store();
        _tables!.Add(_commits);
        transaction.Restored = (record, _last.Time);
    }

    public void Dispose() => _blocks?.Dispose();

    private static IEnumerable<Piece> BlocksOf(PastChange change, HistoryTables tables)
    {
        var (number, name, kind, format, length) = change.Head;
        var head = new PastBlockRecord { Change = number, Name = name, Kind = (int)kind, Format = format, Length = length };
        for (var block = 0; tables.TryReadBlock(change, block) is { } packed; block++)
        {
            yield return new Piece { PastBlock = new(head) { Block = block, Packed = UnsafeByteOperations.UnsafeWrap(packed) } };
        }
    }

    // The sources are then as the history's last version has them, so the restore itself records nothing.
    private void Begin(HistoryHead head)
    {
        if (_tables is not null || head.KeptSeconds < 0) throw new InvalidDataException();
        _tables = archive.TablesOf(transaction.Id);
        _tables.Create();
        _blocks = new ChangeRecorder(_tables, transaction.Id);
        var record = new HistoryRecord
        {
            Era = transaction.Id,
            KeptSeconds = head.KeptSeconds,
            OldestVersion = head.OldestVersion,
            SweptTransaction = transaction.Id,
        };
        (transaction.Recorder, transaction.Restored) = (null, (record, CommitTime.Unknown));
    }

    // Transactions are numbered by each database for itself, so a restored commit gets a number that none gives out.
    private void Add(PastCommitRecord commit)
    {
        var isInOrder = commit.Version > (_last?.Version ?? -1) && commit.Time >= (_last?.Time.Milliseconds ?? 0);
        if (_tables is null || !isInOrder || commit.Time > CommitTime.Of(DateTimeOffset.MaxValue).Milliseconds)
        {
            throw new InvalidDataException();
        }
        _commits.Add(_last = new PastCommit(commit.Version, -1 - commit.Version, new CommitTime(commit.Time)));
        if (_commits.Count < CommitsAtOnce) return;
        _tables.Add(_commits);
        _commits.Clear();
    }

    private void Add(PastBlockRecord block)
    {
        if (_last is null || !Enum.IsDefined((PastKind)block.Kind)) throw new InvalidDataException();
        var head = new ChangeHead(block.Change, block.Name, (PastKind)block.Kind, block.Format, block.Length);
        _blocks!.Add(new PastBlock(_last.Transaction, head, block.Block, block.Packed.ToByteArray()));
    }
}
