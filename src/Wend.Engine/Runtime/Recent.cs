using Wend.Graph.Budgets;

namespace Wend.Engine.Runtime;

/// <summary>The values that were used last, up to a number of them and a share of the heap. Any thread may use it.</summary>
internal sealed class Recent<TKey, TValue>(int mostCount)
    where TKey : notnull
    where TValue : class
{
    private static readonly long MostBytes = ProcessHeap.Limit / 32;

    private readonly Lock _gate = new();
    private readonly OrderedDictionary<TKey, (TValue Value, long Bytes)> _oldestFirst = [];

    public TValue? Find(TKey key)
    {
        lock (_gate)
        {
            if (!_oldestFirst.Remove(key, out var entry)) return null;
            _oldestFirst.Add(key, entry);
            return entry.Value;
        }
    }

    public void Keep(TKey key, TValue value, long bytes)
    {
        lock (_gate)
        {
            _oldestFirst.Remove(key);
            if (bytes > MostBytes) return;

            _oldestFirst.Add(key, (value, bytes));
            while (_oldestFirst.Count > mostCount || _oldestFirst.Values.Sum(entry => entry.Bytes) > MostBytes)
            {
                _oldestFirst.RemoveAt(0);
            }
        }
    }
}
