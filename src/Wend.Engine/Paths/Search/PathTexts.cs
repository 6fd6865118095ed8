using System.Text;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Search;

/// <summary>
/// Compares what two paths reach. That is by text, except for RDF literals with a type, and after <c>number()</c>.
/// </summary>
internal static class PathTexts
{
    /// <summary>A node's text as such a comparison sees it.</summary>
    public static Value Of(string text, LiteralType type) =>
        new NodeValue(default, default, NodeKind.String, text) { Type = type };

    /// <summary>Null if the node has no text.</summary>
    public static Value? Of(NodeId node, GraphView view)
    {
        if (!view.TryGetText(node, out var utf8)) return null;
        var text = Encoding.UTF8.GetString(utf8);
        return Of(text, node.IsGraphNode ? Literals.TypeOf(view.NameOfPlace(node), text) : LiteralType.None);
    }

    public static bool HoldsForSome(ComparesPaths test, IEnumerable<Value> lefts, IEnumerable<Value> rights, Warnings? warnings)
    {
        Value[] Listed(IEnumerable<Value> texts) => test.AsNumbers
            ? [.. texts.Where(text => text.IsNumeric).Select(text => new Value(NodeKind.Number, text.Text))]
            : [.. texts];
        var (left, comparison, right) = (Listed(lefts), test.Comparison, Listed(rights));
        if (left is [] || right is []) return false;
        if (Comparisons.OrdersNumbersAsTexts(left[0], comparison, right[0])) warnings?.Add(Comparisons.WarningOfTextOrder);

        var type = left[0].Type;
        if (left.Concat(right).Any(text => text.Type != type))
        {
            return left.Any(one => right.Any(other => Holds(one, comparison, other)));
        }

        // Texts of one type are in one order, so only equality needs more than their extremes.
        var order = test.AsNumbers || type != LiteralType.None
            ? Comparisons.ByValue
            : Comparer<Value?>.Create((one, other) => Comparisons.CompareTexts(one!.Text!, other!.Text!));
        Array.Sort(left, order);
        Array.Sort(right, order);
        return (comparison.IfLess && order.Compare(left[0], right[^1]) < 0)
            || (comparison.IfGreater && order.Compare(left[^1], right[0]) > 0)
            || (comparison.IfEqual && left.Any(text => Array.BinarySearch(right, text, order) >= 0));
    }

    private static bool Holds(Value left, Comparison comparison, Value right)
    {
        Budget.Checkpoint();
        return Comparisons.Holds(left, comparison, right);
    }
}
