using System.Text;
using Wend.Engine.Runtime;
using Wend.Graph.Documents;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>
/// The fast path: XPath straight on a document's columns. Each term is compiled to an <b>operand</b>, a function of the
/// <see cref="Focus"/> with its own buffers. XPath has no recursion, so no operand is entered twice, and none allocates for a
/// node. <see cref="Operands"/> picks the compiler for a term's type, <see cref="BoundStep"/> follows steps, and
/// <see cref="IndexedStarts"/> gives the nodes from which a path can go on.
/// </summary>
internal sealed class DirectEvaluator : IDocumentQuery
{
    private readonly Evaluation _evaluation;
    private readonly Delegate _operand;

    /// <param name="tree">In which <see cref="FastPath"/> finds no obstacle.</param>
    /// <param name="budget">Stops it.</param>
    /// <param name="starts">If null, all paths are walked from the top.</param>
    public DirectEvaluator(XPathTerm tree, QueryBudget budget, IndexedStarts? starts = null)
    {
        _evaluation = new Evaluation(budget);
        var operands = new Operands(_evaluation, starts);
        _operand = tree.Type switch
        {
            XPathType.Nodes => operands.Nodes(tree),
            XPathType.Text => operands.Text(tree),
            XPathType.Number => operands.Number(tree),
            _ => operands.Truth(tree),
        };
    }

    public long VisitCount => _evaluation.VisitCount;

    public object Evaluate(StoredDocument document, int context)
    {
        _evaluation.Enter(document);
        var focus = new Focus(XPathNodes.OrdinalOf(context));
        return _operand switch
        {
            NodesOperand nodes => Listed(nodes(focus)),
            TextOperand text => Encoding.UTF8.GetString(text(focus)),
            NumberOperand number => number(focus),
            _ => ((TruthOperand)_operand)(focus),
        };
    }

    public int? CountRows(StoredDocument document)
    {
        if (_operand is not NodesOperand nodes) return null;
        _evaluation.Enter(document);
        var found = nodes(new Focus(0));
        if (document.Content.Model == DocumentModel.Markup) return found.Length;

        // A scalar and its text are one row.
        var count = found.Length;
        for (var at = 1; at < found.Length; at++)
        {
            if (XPathNodes.NodeAt(found[at]) == XPathNodes.NodeAt(found[at - 1])) count--;
        }
        return count;
    }

    private static List<FoundNode> Listed(ReadOnlySpan<int> ordinals)
    {
        List<FoundNode> found = new(ordinals.Length);
        foreach (var ordinal in ordinals) found.Add(new FoundNode(ordinal));
        return found;
    }
}
