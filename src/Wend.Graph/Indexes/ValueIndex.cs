using System.Buffers;
using System.Globalization;
using System.Runtime.InteropServices;
using Wend.Graph.Budgets;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Graph.Indexes;

internal delegate bool ValuePredicate(ReadOnlySpan<byte> value);

/// <summary>What a language takes for the values of a node. Each is a single instance, which keys its indexes.</summary>
internal abstract class ValueSource
{
    public abstract bool HasSome(Document document, int node, ArrayBufferWriter<byte> scratch, ValuePredicate test);
}

/// <summary>
/// The distinct values of one path's nodes, each with the ranks of its nodes in the extent. A test thus runs once for each value.
/// The lookups give all values that can pass one, and maybe more. What they need beyond the values is made on first use.
/// </summary>
internal sealed class ValueIndex
{
    /// <summary>Past this mean length, the values are whole subtrees, and a copy of them would not earn its memory.</summary>
    private const int LongestMean = 200;

    private const int TrigramLength = 3;

    // Its entries may take a share of the heap while it is made, and its values as much again.
    private const int BytesPerEntry = 24;
    private const int SharesOfHeap = 32;

    // A table holds no empty name, so each value has a byte before it.
    private readonly NameTable _values;
    private readonly int[] _starts;
    private readonly int[] _ranks;
    private readonly Lazy<int[]> _byText;
    private readonly Lazy<(double[] Numbers, int[] Values)> _numbers;
    private readonly Lazy<(int[] Starts, int[] Values)> _trigrams;

    private ValueIndex(NameTable values, List<int> valueOfEntry, List<int> rankOfEntry)
    {
        (_starts, var entries) = Sorted.Group(CollectionsMarshal.AsSpan(valueOfEntry), values.Count);
        (_values, _ranks) = (values, Array.ConvertAll(entries, entry => rankOfEntry[entry]));
        (_byText, _numbers, _trigrams) = (new(SortTexts), new(SortNumbers), new(ListTrigrams));
    }

    public int Count => _values.Count;

    public ReadOnlySpan<byte> this[int value] => _values[value][1..];

    public static ValueIndex? TryBuild(PathSummary summary, int path, ValueSource source)
    {
        var mostBytes = Math.Min(1L << 30, ProcessHeap.Limit / SharesOfHeap);
        if ((long)BytesPerEntry * summary.ExtentOf(path).Length > mostBytes) return null;
        var (values, name, scratch) = (new NameTable(), new ArrayBufferWriter<byte>(), new ArrayBufferWriter<byte>());
        List<int> valueOfEntry = [], rankOfEntry = [];
        var (rank, room) = (0, Math.Min(mostBytes, LongestMean * (summary.ExtentOf(path).Length + 16L)));
        bool Note(ReadOnlySpan<byte> value)
        {
            if ((room -= value.Length + 1) < 0) return true;
            name.ResetWrittenCount();
            name.Write<byte>([0]);
            name.Write(value);
            valueOfEntry.Add(values.Intern(name.WrittenSpan));
            rankOfEntry.Add(rank);
            return false;
        }

        var (note, document) = ((ValuePredicate)Note, 0);
        foreach (var node in summary.ExtentOf(path))
        {
            document = summary.DocumentOf(node, document);
            var isStale = summary.StaleSlots.Count > 0 && summary.StaleSlots.Contains(summary.SlotOf(document));
            var index = node - summary.FirstNodeOf(document);
            if (!isStale && source.HasSome(summary.DocumentAt(document).Content, index, scratch, note)) return null;
            rank++;
        }
        return new ValueIndex(values, valueOfEntry, rankOfEntry);
    }

    public ReadOnlySpan<int> RanksOf(int value) => _ranks.AsSpan(_starts[value].._starts[value + 1]);

    public ReadOnlyMemory<int> Equal(ReadOnlySpan<byte> text) =>
        _values.Find([0, .. text]) is >= 0 and var value ? new[] { value } : [];

    /// <summary>As in Lorel, a text counts as the number that it spells.</summary>
    public ReadOnlyMemory<int> Between(double least, double most)
    {
        var (numbers, values) = _numbers.Value;
        var first = CountWhile(values.Length, at => numbers[at] < least);
        return values.AsMemory(first..Math.Max(first, CountWhile(values.Length, at => numbers[at] <= most)));
    }

    /// <summary>A text, and those before it or else after it, by code point.</summary>
    public ReadOnlyMemory<int> Beside(byte[] text, bool isBefore)
    {
        var values = _byText.Value;
        var cut = CountWhile(values.Length, at => this[values[at]].SequenceCompareTo(text) < (isBefore ? 1 : 0));
        return values.AsMemory(isBefore ? ..cut : cut..);
    }

    /// <summary>The values with the part's rarest three bytes.</summary>
    public ReadOnlyMemory<int> Containing(ReadOnlySpan<byte> part)
    {
        if (part.Length < TrigramLength) return All();
        var (starts, values) = _trigrams.Value;
        var rarest = values.AsMemory();
        for (var at = 0; at + TrigramLength <= part.Length; at++)
        {
            var bucket = BucketOf(part[at..], starts.Length - 1);
            if (starts[bucket + 1] - starts[bucket] < rarest.Length) rarest = values.AsMemory(starts[bucket]..starts[bucket + 1]);
        }
        return rarest;
    }

    public ReadOnlyMemory<int> All() => Enumerable.Range(0, Count).ToArray();

    private static int BucketOf(ReadOnlySpan<byte> text, int bucketCount) =>
        (int)(((uint)(text[0] | (text[1] << 8) | (text[2] << 16)) * 0x9E3779B1 * (ulong)bucketCount) >> 32);

    private static int CountWhile(int count, Func<int, bool> holds)
    {
        var low = 0;
        while (low < count)
        {
            var middle = (low + count) >>> 1;
            if (holds(middle)) low = middle + 1;
            else count = middle;
        }
        return low;
    }

    private int[] SortTexts() =>
        [.. Enumerable.Range(0, Count).Order(Comparer<int>.Create((one, other) => this[one].SequenceCompareTo(this[other])))];

    private (double[], int[]) SortNumbers()
    {
        double NumberOf(int value) =>
            double.TryParse(this[value], NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

        var numeric = Enumerable.Range(0, Count).Select(value => (Number: NumberOf(value), Value: value))
            .Where(read => !double.IsNaN(read.Number)).Order().ToArray();
        return (Array.ConvertAll(numeric, read => read.Number), Array.ConvertAll(numeric, read => read.Value));
    }

    private (int[], int[]) ListTrigrams()
    {
        var lastValues = new int[Math.Min(4 * Count, 1 << 18) + 1];
        List<int> buckets = [], owners = [];
        for (var value = 0; value < Count; value++)
        {
            for (var text = this[value]; text.Length >= TrigramLength; text = text[1..])
            {
                var bucket = BucketOf(text, lastValues.Length);
                if (lastValues[bucket] == value + 1) continue;
                lastValues[bucket] = value + 1;
                buckets.Add(bucket);
                owners.Add(value);
            }
        }
        var (starts, entries) = Sorted.Group(CollectionsMarshal.AsSpan(buckets), lastValues.Length);
        return (starts, Array.ConvertAll(entries, entry => owners[entry]));
    }
}
