using System.Runtime.CompilerServices;
using Wend.Graph.Budgets;

namespace Wend.Graph.Segments;

/// <summary>
/// Bounds the objects that a process has decoded from its segments. When they outgrow their share of the heap, all are dropped,
/// and whoever needs one decodes it again. That costs each query at most a constant factor, and a hit takes no bookkeeping.
/// </summary>
internal static class DecodedObjects
{
    private static readonly long MostBytes = Math.Min(1L << 30, ProcessHeap.Limit / 8);
    private static readonly ConditionalWeakTable<IDroppable, object?> Holders = [];

    private static long _bytes;

    public interface IDroppable
    {
        void Drop();
    }

    public static long Bytes => Interlocked.Read(ref _bytes);

    public static void Register(IDroppable holder) => Holders.TryAdd(holder, null);

    public static void Charge(long bytes)
    {
        // One huge document must not be dropped each time that it has been decoded.
        if (Interlocked.Add(ref _bytes, Math.Min(bytes, MostBytes / 4)) > MostBytes) DropAll();
    }

    public static void DropAll()
    {
        Interlocked.Exchange(ref _bytes, 0);
        foreach (var (holder, _) in Holders) holder.Drop();
    }
}

/// <summary>What has been decoded of some numbered items of a segment. Two threads may each decode one.</summary>
internal sealed class Decoded<T>(int count) : DecodedObjects.IDroppable
    where T : class
{
    private T?[] _items = [];

    public T? this[int number]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _items is var items && (uint)number < (uint)items.Length ? items[number] : null;
    }

    public T Keep(int number, T item, long bytes)
    {
        DecodedObjects.Charge(bytes);
        var items = _items;
        if (items is [])
        {
            // The array is not charged, since many segments could then drop each other's for ever.
            _items = items = new T?[count];
            DecodedObjects.Register(this);
        }
        return items[number] = item;
    }

    public void Drop() => Array.Clear(_items);
}
