using Google.Protobuf;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;

namespace Wend.Cluster.Views;

/// <summary>A view's recent changes, bounded in bytes and age. Subscribers are only cursors into it.</summary>
internal sealed class ChangeLog(long mostBytes, long mostSeconds)
{
    private const int BytesPerRead = 1 << 20;

    private readonly List<LoggedChange> _changes = [];
    private readonly List<LoggedChange> _unjournalled = [];

    // The last version of each event in the journal, which tells when the event can go.
    private readonly Queue<long> _events = [];
    private int _first;
    private long _bytes;
    private long _journalledKeptAfter;

    /// <summary>Every change after this version is here.</summary>
    public long KeptAfter { get; private set; }

    /// <summary>The version of the last change, kept or not.</summary>
    public long LastChange => _first < _changes.Count ? _changes[^1].Version : KeptAfter;

    public long Bytes => _bytes;

    public bool HasUnjournalled => _unjournalled.Count > 0 || KeptAfter > _journalledKeptAfter;

    public int EventCount => _events.Count;

    public void Recover(ViewLogEvent stored)
    {
        // In release 0.1.0, a view that had moved away and back could overlook its own events, and log their changes again.
        foreach (var change in stored.Changes.Where(change => change.Version > LastChange))
        {
            Keep(new LoggedChange(change.Version, change.Added.ToByteArray(), change.Removed.ToByteArray(), change.Time));
        }
        ForgetWhile(oldest => oldest.Version <= stored.KeptAfter);
        _journalledKeptAfter = KeptAfter = Math.Max(KeptAfter, stored.KeptAfter);
        _events.Enqueue(stored.Version);
    }

    public void Append(LoggedChange change)
    {
        Keep(change);
        _unjournalled.Add(change);
        ForgetWhile(_ => _bytes > mostBytes);
    }

    public void Expire(long now) => ForgetWhile(oldest => oldest.Time < now - mostSeconds);

    /// <summary>The next event for the journal.</summary>
    public ViewLogEvent TakeEvent(long version, long rowCount)
    {
        var next = new ViewLogEvent { KeptAfter = _journalledKeptAfter = KeptAfter, Version = version, RowCount = rowCount };
        next.Changes.AddRange(_unjournalled.Where(change => change.Version > KeptAfter).Select(change => new ChangeRecord
        {
            Version = change.Version,
            Added = UnsafeByteOperations.UnsafeWrap(change.Added),
            Removed = UnsafeByteOperations.UnsafeWrap(change.Removed),
            Time = change.Time,
        }));
        _unjournalled.Clear();
        return next;
    }

    /// <summary>Notes that an event is durable, and returns whether earlier ones are no longer needed.</summary>
    public bool Journalled(ViewLogEvent stored)
    {
        var before = _events.Count;
        while (_events.TryPeek(out var oldest) && oldest <= stored.KeptAfter) _events.Dequeue();
        _events.Enqueue(stored.Version);
        return _events.Count <= before;
    }

    /// <summary>Some of the changes after a version that is kept.</summary>
    /// <param name="after">The cursor.</param>
    /// <param name="version">The version that the log is complete up to.</param>
    public ChangesRead Read(long after, long version)
    {
        var found =
            _changes.BinarySearch(_first, _changes.Count - _first, new LoggedChange(after, [], [], 0), ByVersion.Instance);
        var (start, end, bytes) = (found < 0 ? ~found : found + 1, found < 0 ? ~found : found + 1, 0L);
        while (end < _changes.Count && bytes < BytesPerRead) bytes += _changes[end++].Size;
        return new ChangesRead(
            [.. _changes[start..end]], end < _changes.Count ? _changes[end - 1].Version : Math.Max(after, version));
    }

    private void Keep(LoggedChange change)
    {
        _changes.Add(change);
        _bytes += change.Size;
    }

    private void ForgetWhile(Func<LoggedChange, bool> isOver)
    {
        for (; _first < _changes.Count && isOver(_changes[_first]); _changes[_first++] = null!)
        {
            (KeptAfter, _bytes) = (_changes[_first].Version, _bytes - _changes[_first].Size);
        }
        if (_first * 2 <= _changes.Count) return;
        _changes.RemoveRange(0, _first);
        _first = 0;
    }

    private sealed class ByVersion : IComparer<LoggedChange>
    {
        public static ByVersion Instance { get; } = new();

        public int Compare(LoggedChange? x, LoggedChange? y) => x!.Version.CompareTo(y!.Version);
    }
}
