using System.Buffers;
using System.Diagnostics;
using Wend.Languages.Paths;

namespace Wend.Engine.XPath.Direct;

/// <summary>
/// Tells whether a value stands in a relation to that of some node in a set. At first it goes through the set. Once that has cost
/// as much as a digest would, it makes one: the distinct values for an equality, and otherwise the least and the greatest.
/// </summary>
internal sealed class Partners(Comparison comparison, Evaluation evaluation)
{
    /// <summary>A digest costs about as much as this many passes over the set, and so many readings more.</summary>
    private const int PassesPerDigest = 2;
    private const int ReadingsPerDigest = 16;

    private readonly ArrayBufferWriter<byte> _scratch = new();
    private readonly ByValue _byValue = new(evaluation);
    private long _readCount;
    private HashSet<int>? _distinct;
    private (double Least, double Greatest)? _extremes;

    /// <summary>Must be called when the set is another.</summary>
    public void Forget() => (_readCount, _distinct, _extremes) = (0, null, null);

    public bool HasOneFor(ReadOnlySpan<byte> value, ReadOnlySpan<int> nodes)
    {
        evaluation.Budget.CheckCancelled();
        if (_readCount <= ((long)PassesPerDigest * nodes.Length) + ReadingsPerDigest) return Search(value, nodes);
        if (comparison.IsEquality)
        {
            _distinct ??= new HashSet<int>(nodes.ToArray(), _byValue);
            var equalCount = _distinct.GetAlternateLookup<ReadOnlySpan<byte>>().Contains(value) ? 1 : 0;
            return comparison.IfEqual ? equalCount > 0 : _distinct.Count > equalCount;
        }
        var (least, greatest) = _extremes ??= ExtremesOf(nodes);
        return ValueTests.Holds(ValueTests.NumberOf(value), comparison, comparison.IfLess ? greatest : least);
    }

    private bool Search(ReadOnlySpan<byte> value, ReadOnlySpan<int> nodes)
    {
        var number = comparison.IsEquality ? 0 : ValueTests.NumberOf(value);
        foreach (var node in nodes)
        {
            _readCount++;
            evaluation.VisitCount++;
            var other = evaluation.StringValueAt(node, _scratch);
            var holds = comparison.IsEquality
                ? value.SequenceEqual(other) == comparison.IfEqual
                : ValueTests.Holds(number, comparison, ValueTests.NumberOf(other));
            if (holds) return true;
        }
        return false;
    }

    private (double, double) ExtremesOf(ReadOnlySpan<int> nodes)
    {
        var (least, greatest) = (double.NaN, double.NaN);
        foreach (var node in nodes)
        {
            var number = ValueTests.NumberOf(evaluation.StringValueAt(node, _scratch));
            (least, greatest) = (double.MinNumber(least, number), double.MaxNumber(greatest, number));
        }
        return (least, greatest);
    }

    /// <summary>Lets a node stand for its value, so that none is copied.</summary>
    private sealed class ByValue(Evaluation evaluation)
        : IEqualityComparer<int>, IAlternateEqualityComparer<ReadOnlySpan<byte>, int>
    {
        private readonly ArrayBufferWriter<byte> _one = new();
        private readonly ArrayBufferWriter<byte> _other = new();

        public bool Equals(int one, int other) => Equals(evaluation.StringValueAt(one, _one), other);

        public bool Equals(ReadOnlySpan<byte> value, int node) => value.SequenceEqual(evaluation.StringValueAt(node, _other));

        public int GetHashCode(int node) => GetHashCode(evaluation.StringValueAt(node, _one));

        public int GetHashCode(ReadOnlySpan<byte> value)
        {
            var hash = default(HashCode);
            hash.AddBytes(value);
            return hash.ToHashCode();
        }

        public int Create(ReadOnlySpan<byte> value) => throw new UnreachableException("values are only looked up");
    }
}
