using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Wend.Engine.Values;
using Wend.Graph.Budgets;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>A row, with what decides its place.</summary>
/// <param name="Block">The number of the block that gave it.</param>
/// <param name="Keys">Its values for <c>order by</c>.</param>
/// <param name="Source">The binding that it was made from.</param>
/// <param name="Members">The row.</param>
internal readonly record struct Result(int Block, Value?[] Keys, Bound Source, Member[] Members)
{
    /// <summary>The row, if it is already written, which leaves it no members.</summary>
    private ReadOnlyMemory<byte> Kept { get; init; }

    public int WrittenLength => Kept.Length;

    public ReadOnlyMemory<byte> Json => Kept.IsEmpty ? RowJson.Of(Members) : Kept;

    /// <summary>Writes the row now, unless it may yet be fused, so that its values need not outlive it.</summary>
    public Result Written() => Fusion.KeyOf(this) is null ? this with { Kept = RowJson.Of(Members), Members = [] } : this;

    /// <summary>By block, then by <c>order by</c>, in which a missing value is last either way, and then by binding.</summary>
    public static Comparer<Result> OrderIn(Selection query) => Comparer<Result>.Create((left, right) =>
    {
        Budget.Checkpoint();
        if (left.Block != right.Block) return left.Block - right.Block;
        for (var at = 0; at < left.Keys.Length; at++)
        {
            var (one, other) = (left.Keys[at], right.Keys[at]);
            var isReversed = query.Blocks[left.Block].Order[at].IsDescending && one?.Text is not null && other?.Text is not null;
            if (Comparisons.ByValue.Compare(one, other) is not 0 and var order) return isReversed ? -order : order;
        }
        return Bound.Order.Compare(left.Source, right.Source);
    });

    /// <summary>
    /// Comparing two results follows many pointers. So where the names of their first documents decide the order, they are sorted
    /// by eight bytes of those, and compared only where that ties.
    /// </summary>
    public static void Sort(List<Result> results, Selection query)
    {
        if (results.Count < 2) return;
        var order = OrderIn(query);
        var all = CollectionsMarshal.AsSpan(results);
        var keys = query.Blocks is [{ Order: [] }] ? NameKeysOf(results) : new ulong[results.Count];
        keys.AsSpan().Sort(all);
        for (int start = 0, end = 1; end <= all.Length; end++)
        {
            if (end < all.Length && keys[end] == keys[start]) continue;
            if (end - start > 1) all[start..end].Sort(order);
            start = end;
        }
    }

    /// <summary>The bytes after those that all the names share. All zero unless each result starts in a document.</summary>
    private static ulong[] NameKeysOf(List<Result> results)
    {
        var keys = new ulong[results.Count];
        Cell[] firsts =
        [
            .. results.Select(result => result.Source.Places.FirstOrDefault()).OfType<Cell>()
                .Where(cell => !cell.Node.IsGraphNode),
        ];
        if (firsts.Length < keys.Length) return keys;

        var shared = firsts.Min(cell => cell.Place.CommonPrefixLength(firsts[0].Place));
        Span<byte> key = stackalloc byte[sizeof(ulong)];
        for (var at = 0; at < keys.Length; at++)
        {
            var rest = firsts[at].Place[shared..];
            key.Clear();
            rest[..Math.Min(rest.Length, key.Length)].CopyTo(key);
            keys[at] = BinaryPrimitives.ReadUInt64BigEndian(key);
        }
        return keys;
    }
}

/// <summary>
/// What orders a binding among those of its block: its variables' places, in the order in which <c>from</c> declares them.
/// </summary>
/// <param name="Places">The places.</param>
/// <param name="Serial">
/// Tells apart two that a view holds for a moment, while a node's old and new content are both there.
/// </param>
internal readonly record struct Bound(Value?[] Places, long Serial)
{
    public static Comparer<Bound> Order { get; } = Comparer<Bound>.Create((left, right) =>
    {
        for (var at = 0; at < Math.Min(left.Places.Length, right.Places.Length); at++)
        {
            if (Comparisons.ByPlace.Compare(left.Places[at], right.Places[at]) is not 0 and var order) return order;
        }
        return left.Serial.CompareTo(right.Serial);
    });
}
