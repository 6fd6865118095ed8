using System.IO.Hashing;
using System.Runtime.InteropServices;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Engine.Values;

/// <summary>When two texts that read as numbers are compared as numbers. The languages differ in this on purpose.</summary>
internal enum ComparisonMode
{
    /// <summary>If one is a number that the query states or computes, or both are nodes and one is typed as a number.</summary>
    Select,

    /// <summary>If one is a number, or the comparison is of order.</summary>
    Rules,
}

/// <summary>When values are equal, and which comes first.</summary>
internal static class Comparisons
{
    public const string WarningOfTextOrder =
        "two texts that read as numbers were ordered as texts, where 9 comes after 10; to order them as numbers, use number()";

    /// <summary>For <c>order by</c>, <c>min</c> and <c>max</c>: numbers, then other texts, then what has no text.</summary>
    public static Comparer<Value?> ByValue { get; } = Comparer<Value?>.Create((left, right) =>
    {
        // A sort has no other checkpoint.
        Budget.Checkpoint();
        static int RankOf(Value? value) => value?.Text is null ? 2 : value.IsNumeric ? 0 : 1;
        var (rank, other) = (RankOf(left), RankOf(right));
        return rank != other || rank == 2
            ? rank - other
            : rank == 0 ? left!.CompareNumberTo(right!) : CompareTexts(left!.OrderedText!, right!.OrderedText!);
    });

    /// <summary>As <see cref="SortKeys.WritePlace"/> orders nodes.</summary>
    public static Comparer<Value?> ByPlace { get; } = Comparer<Value?>.Create((left, right) =>
    {
        if (ReferenceEquals(left, right)) return 0;
        if (left is not NodeValue one || right is not NodeValue other) return ByValue.Compare(left, right);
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

    public static bool AreSameNode(Value left, Value right) =>
        left is NodeValue one && right is NodeValue other && one.Node == other.Node;

    /// <summary>
    /// For <c>select</c> against a constant, this is the test of a path's condition, so <see cref="Languages.Select.Pushdown"/>
    /// changes no answer.
    /// </summary>
    public static bool Holds(Value left, Comparison comparison, Value right, ComparisonMode mode = ComparisonMode.Select)
    {
        var isOrder = comparison.IfLess != comparison.IfGreater;
        if (left.Text is null || right.Text is null)
        {
            var areObjects = left is NodeValue && right is NodeValue && (left.Text ?? right.Text) is null;
            return areObjects && !isOrder && AreSameNode(left, right) == comparison.IfEqual;
        }

        if ((left.Type == LiteralType.Moment || right.Type == LiteralType.Moment)
            && (Literals.InstantOf(left.Text), Literals.InstantOf(right.Text)) is ({ } earlier, { } later))
        {
            return comparison.Accepts(string.CompareOrdinal(earlier, later));
        }

        var hasNumber = IsNumber(left) || IsNumber(right);
        var hasOwnNumber =
            left is { Kind: NodeKind.Number } and not NodeValue || right is { Kind: NodeKind.Number } and not NodeValue;
        var (triesNumbers, needsNumbers) = mode == ComparisonMode.Rules
            ? (isOrder || hasNumber, isOrder && hasOwnNumber)
            : (hasOwnNumber || (hasNumber && left is NodeValue && right is NodeValue), hasOwnNumber);
        if (triesNumbers && left.IsNumeric && right.IsNumeric) return comparison.Accepts(left.CompareNumberTo(right));
        if (needsNumbers) return false;

        var areBooleans = left.Kind == NodeKind.Boolean && right.Kind == NodeKind.Boolean;
        return comparison.Accepts(
            areBooleans ? CompareTexts(left.PlainText!, right.PlainText!) : CompareTexts(left.Text, right.Text));
    }

    /// <summary>Whether <c>select</c> orders two values as texts, although both read as numbers.</summary>
    public static bool OrdersNumbersAsTexts(Value left, Comparison comparison, Value right) =>
        comparison.IfLess != comparison.IfGreater && !IsNumber(left) && !IsNumber(right) && left.IsNumeric && right.IsNumeric;

    /// <summary>
    /// A value without what no comparison looks at, so that values which compare alike are more often the same.
    /// </summary>
    public static Value Stripped(Value value) =>
        value is NodeValue { Text: not null }
            ? new NodeValue(default, default, value.Kind, value.Text) { Type = value.Type }
            : value;

    /// <summary>The same for any two values that are equal, in any process. Joins test what it brings together.</summary>
    public static long HashOf(Value value) => value is Encoded encoded ? (long)XxHash3.HashToUInt64(encoded.Bytes)
        : value.Text is null ? (value as NodeValue)?.Node.Bits ?? 0
        : value.Number is var number && !double.IsNaN(number) ? BitConverter.DoubleToInt64Bits(number + 0.0)
        : value.Text is "True" or "TRUE" or "False" or "FALSE" ? HashOf(value.Text.ToLowerInvariant())
        : HashOf(Literals.InstantOf(value.Text) ?? value.Text);

    /// <summary>
    /// The same for values that a row shows alike, with or without quotes, but null is no text. Groups, distinct values and
    /// fusion go by it.
    /// </summary>
    public static string KeyOf(Value? value)
    {
        Budget.Checkpoint();
        return value switch
        {
            null => "",
            NodeValue { ShowsText: false } nodeValue => "=" + nodeValue.Id,
            { Kind: NodeKind.Null, Text: not null } => "null",
            { Kind: NodeKind.Number, Text: { } text } when text.Contains('.') && !text.AsSpan().ContainsAny('e', 'E') =>
                "=" + text.TrimEnd('0').TrimEnd('.'),
            { PlainText: { } text } => "=" + text,
            _ => RowJson.Of(value),
        };
    }

    public static string KeyOf(IEnumerable<Value?> values) =>
        LargeValues.Join("", values.Select(KeyOf).Select(key => $"{key.Length}{key}"));

    private static bool IsNumber(Value value) => value.Kind == NodeKind.Number || value.Type == LiteralType.Number;

    private static long HashOf(string text) => (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan()));
}
