using System.IO.Hashing;
using System.Runtime.InteropServices;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Engine.Select;

/// <summary>When values are equal, and which comes first.</summary>
internal static class Comparisons
{
    /// <summary>For <c>order by</c>, <c>min</c> and <c>max</c>: numbers, then other texts, then what has no text.</summary>
    public static Comparer<Value?> ByValue { get; } = Comparer<Value?>.Create((left, right) =>
    {
        // A sort has no other checkpoint.
        Budget.Checkpoint();
        static int RankOf(Value? value) => value?.Text is null ? 2 : value.IsNumeric ? 0 : 1;
        var (rank, other) = (RankOf(left), RankOf(right));
        return rank != other || rank == 2
            ? rank - other
            : rank == 0 ? left!.CompareNumberTo(right!) : CompareTexts(left!.Text!, right!.Text!);
    });

    /// <summary>Documents by name and their nodes in document order, and then graph nodes by name.</summary>
    public static Comparer<Value?> ByPlace { get; } = Comparer<Value?>.Create((left, right) =>
    {
        if (ReferenceEquals(left, right)) return 0;
        if (left is not Cell one || right is not Cell other) return ByValue.Compare(left, right);
        if (one.Node.IsGraphNode != other.Node.IsGraphNode) return one.Node.IsGraphNode ? 1 : -1;
        return one.Place.SequenceCompareTo(other.Place) is not 0 and var order
            ? order
            : one.Node.Index.CompareTo(other.Node.Index);
    });

    /// <summary>By code point, in which a surrogate pair comes after all other characters.</summary>
    public static int CompareTexts(string left, string right)
    {
        static int Rank(char unit) => char.IsSurrogate(unit) ? unit + 0x10000 : unit;
        var same = left.AsSpan().CommonPrefixLength(right);
        return same == left.Length || same == right.Length ? left.Length - right.Length : Rank(left[same]) - Rank(right[same]);
    }

    public static bool AreSameNode(Value left, Value right) => left is Cell one && right is Cell other && one.Node == other.Node;

    /// <summary>
    /// Against a constant this is the test of a path's condition, so <see cref="Languages.Select.Pushdown"/> changes no answer.
    /// </summary>
    public static bool Holds(Value left, Comparison comparison, Value right)
    {
        if (left.Text is null || right.Text is null)
        {
            var areObjects = left is Cell && right is Cell && (left.Text ?? right.Text) is null;
            return areObjects && comparison.IfLess == comparison.IfGreater && AreSameNode(left, right) == comparison.IfEqual;
        }

        var needsNumbers = left is { Kind: NodeKind.Number } and not Cell || right is { Kind: NodeKind.Number } and not Cell;
        var triesNumbers = needsNumbers
            || (left is Cell && right is Cell && (left.Kind == NodeKind.Number || right.Kind == NodeKind.Number));
        if (triesNumbers && left.IsNumeric && right.IsNumeric) return comparison.Accepts(left.CompareNumberTo(right));
        return !needsNumbers && comparison.Accepts(CompareTexts(left.Text, right.Text));
    }

    /// <summary>The same for any two values that are equal, in any process. Joins test what it brings together.</summary>
    public static long HashOf(Value value) => value.Text is null ? (value as Cell)?.Node.Bits ?? 0
        : value.Number is var number && !double.IsNaN(number) ? BitConverter.DoubleToInt64Bits(number + 0.0)
        : (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(value.Text.AsSpan()));

    /// <summary>
    /// The same for values that a row shows alike, whatever their type. Groups, distinct values and fusion go by it.
    /// </summary>
    public static string KeyOf(Value? value)
    {
        Budget.Checkpoint();
        return value switch
        {
            null => "",
            Cell { ShowsText: false } cell => "=" + cell.Id,
            { Kind: NodeKind.Number, Text: { } text } when text.Contains('.') && !text.AsSpan().ContainsAny('e', 'E') =>
                "=" + text.TrimEnd('0').TrimEnd('.'),
            { Text: { } text } => "=" + text,
            _ => RowJson.Of(value),
        };
    }

    public static string KeyOf(IEnumerable<Value?> values) =>
        LargeValues.Join("", values.Select(KeyOf).Select(key => $"{key.Length}{key}"));
}
