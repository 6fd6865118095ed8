using System.Runtime.InteropServices;
using Wend.Engine.Values;
using Wend.Graph;

namespace Wend.Engine.Select;

/// <summary>A node or the hash of a value, and for the labels of edges a second node.</summary>
internal readonly record struct TableKey(long First, long Second = 0)
{
    public override int GetHashCode() => new NodeId(First).GetHashCode() + (int)(((ulong)Second * 0xC2B2AE3D27D4EB4F) >> 32);
}

/// <summary>Told when a bucket that it has read or follows changes.</summary>
internal interface IWatcher
{
    void Changed(Value value);
}

/// <summary>A view's values by key: an atom's nodes by origin, or an index's bindings by hash.</summary>
/// <param name="isOrdered">Whether its buckets are read in document order.</param>
internal sealed class Table(bool isOrdered)
{
    private readonly Dictionary<TableKey, ValueBucket> _buckets = [];

    public bool IsOrdered => isOrdered;

    /// <summary>Makes the bucket if there is none.</summary>
    public ValueBucket this[TableKey key] =>
        CollectionsMarshal.GetValueRefOrAddDefault(_buckets, key, out _) ??= new ValueBucket(this, key);

    public void Drop(TableKey key) => _buckets.Remove(key);
}

/// <summary>The values under one key. It leaves its table when it has neither values nor watchers.</summary>
internal sealed class ValueBucket(Table table, TableKey key)
{
    private const int Few = 8;

    // Most buckets hold one value, and have only the array. A larger one has the set, and the array only as a cache.
    private Value[]? _array = [];
    private HashSet<Value>? _many;
    private HashSet<IWatcher>? _watchers;

    public int Count => _many?.Count ?? _array!.Length;

    public Value[] Values => _array ??= InOrder([.. _many!]);

    public bool Contains(Value value) => _many?.Contains(value) ?? Array.IndexOf(_array!, value) >= 0;

    public void Add(Value value)
    {
        if (_many is null && _array!.Length == Few) _many = [.. _array];
        _many?.Add(value);
        _array = _many is null ? InOrder([.. _array!, value]) : null;
        Tell(value);
    }

    public void Remove(Value value)
    {
        _many?.Remove(value);
        _array = _many is null ? Array.FindAll(_array!, other => other != value) : null;
        Tell(value);
        DropIfIdle();
    }

    /// <summary>False if it was watching already.</summary>
    public bool Watch(IWatcher watcher) => (_watchers ??= []).Add(watcher);

    public void Unwatch(IWatcher watcher)
    {
        _watchers!.Remove(watcher);
        DropIfIdle();
    }

    public void Tell(Value value)
    {
        if (_watchers is null) return;
        foreach (var watcher in _watchers) watcher.Changed(value);
    }

    private Value[] InOrder(Value[] values)
    {
        if (table.IsOrdered && values.Length > 1) Array.Sort(values, Comparisons.ByPlace);
        return values;
    }

    private void DropIfIdle()
    {
        if (Count == 0 && _watchers is not { Count: > 0 }) table.Drop(key);
    }
}
