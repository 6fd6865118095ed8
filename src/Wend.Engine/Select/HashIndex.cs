using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Wend.Engine.Values;

namespace Wend.Engine.Select;

/// <summary>
/// Values by key, for one query. Each key leads to its last value, and each value to the one before it, so a key costs no object.
/// Once it is filled, any thread may read it.
/// </summary>
internal sealed class HashIndex(int capacity)
{
    private const int MostCopied = 8;

    private readonly ConcurrentDictionary<TableKey, Value[]> _long = [];
    private readonly Dictionary<TableKey, (int Last, int Count)> _chains = new(capacity);
    private readonly List<(Value Value, int Before)> _links = new(capacity);

    public void Add(TableKey key, Value value)
    {
        ref var chain = ref CollectionsMarshal.GetValueRefOrAddDefault(_chains, key, out _);
        _links.Add((value, chain.Last));
        chain = (_links.Count - 1, chain.Count + 1);
    }

    public Value[] Find(TableKey key)
    {
        var (link, count) = _chains.GetValueOrDefault(key);
        if (count > MostCopied && _long.TryGetValue(key, out var known)) return known;
        var values = new Value[count];
        while (count > 0) (values[--count], link) = _links[link];
        return values.Length > MostCopied ? _long[key] = values : values;
    }
}
