using System.Text;
using Wend.Graph.Documents;
using Wend.Languages;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>
/// A text that some leaf in a node's subtree must hold for a predicate to be true there, as in <c>*[contains(text(), 'x')]</c>.
/// A subtree's leaves lie side by side in the column of text, so one search of that rules out whole subtrees.
/// </summary>
internal sealed class Needle(byte[] sought)
{
    // The first occurrence from the last node on, or the end of the text.
    private int _next = -1;

    /// <summary>Null if a step's conditions need none.</summary>
    public static Needle? Of(LocationStep step, IEnumerable<XPathTerm> conditions) =>
        conditions.Select(condition => TextNeededBy(condition, IsOfLeaves(step))).MaxBy(text => text.Length) is [_, ..] longest
            ? new Needle(Encoding.UTF8.GetBytes(longest))
            : null;

    /// <summary>Must be called before each walk.</summary>
    public void Forget() => _next = -1;

    /// <summary>For nodes in document order.</summary>
    public bool IsBelow(Document document, int node)
    {
        var start = document.TextBounds[node];
        if (start > _next)
        {
            var found = TextSearch.IndexOf<byte>(document.Text.Span[start..], sought);
            _next = found < 0 ? document.Text.Length : start + found;
        }
        return _next < document.TextBounds[document.Ends[node]];
    }

    private static bool IsOfLeaves(LocationStep step) => step.IsOfAttributes || step.Test is not (NodeTest.Name or NodeTest.Node);

    // An element's value is not enough, since it may be joined from several leaves.
    private static bool GivesLeavesBelow(XPathTerm term, bool isAtLeaf) => term is LocationPath { IsAbsolute: false } path
        && path.Steps.All(step =>
            step.Axis is Axis.Child or Axis.Descendant or Axis.DescendantOrSelf or Axis.Attribute or Axis.Self)
        && (path.IsHere ? isAtLeaf : IsOfLeaves(path.Steps[^1]));

    private static string TextNeededBy(XPathTerm condition, bool isAtLeaf) => condition switch
    {
        LogicalTerm { IsAnd: true } all => all.Parts.Select(part => TextNeededBy(part, isAtLeaf)).MaxBy(text => text.Length)!,
        CallTerm { Function: "contains" or "starts-with", Arguments: [var subject, LiteralTerm { Type: XPathType.Text } part] }
            when GivesLeavesBelow(subject, isAtLeaf) => part.Value.Text,
        ComparisonTerm { Comparison.Symbol: "=", Right: LiteralTerm { Type: XPathType.Text } whole } compared
            when GivesLeavesBelow(compared.Left, isAtLeaf) => whole.Value.Text,
        _ => "",
    };
}
