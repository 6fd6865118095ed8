using System.Buffers;
using System.Runtime.InteropServices;
using Wend.Engine.Runtime;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Engine.XPath.Direct;

/// <summary>The node at hand, as an ordinal, with its position from 1 in a set of some size.</summary>
internal readonly record struct Focus(int Ordinal, int Position = 1, int Size = 1);

/// <summary>Ordinals in document order, each once. They are valid until this operand is called again.</summary>
internal delegate ReadOnlySpan<int> NodesOperand(Focus focus);

/// <summary>UTF-8, which is valid until this operand is called again.</summary>
internal delegate ReadOnlySpan<byte> TextOperand(Focus focus);

internal delegate double NumberOperand(Focus focus);

internal delegate bool TruthOperand(Focus focus);

/// <summary>What the operands of one <see cref="DirectEvaluator"/> share: above all, the document at hand.</summary>
internal sealed class Evaluation(QueryBudget budget)
{
    public QueryBudget Budget { get; } = budget;

    public Document Document { get; private set; } = null!;

    /// <summary>The id of that document.</summary>
    public int Source { get; private set; }

    /// <summary>It grows with each document, and so tells an operand when what it has kept is out of date.</summary>
    public long Turn { get; private set; }

    /// <summary>The nodes that have passed a node test, or been read in search of a partner.</summary>
    public long VisitCount { get; set; }

    public void Enter(StoredDocument stored)
    {
        (Document, Source) = (stored.Content, stored.Id);
        Turn++;
    }

    /// <summary>It may lie in <paramref name="scratch"/>.</summary>
    public ReadOnlySpan<byte> StringValueAt(int ordinal, ArrayBufferWriter<byte> scratch) =>
        Document.StringValueAt(ordinal, scratch);

    /// <summary>Sorts a list of ordinals, and drops its repeats.</summary>
    public ReadOnlySpan<int> InOrder(List<int> ordinals)
    {
        var count = Sorted.MakeDistinct(CollectionsMarshal.AsSpan(ordinals), bound: XPathNodes.OrdinalOf(Document.Count));
        CollectionsMarshal.SetCount(ordinals, count);
        return CollectionsMarshal.AsSpan(ordinals);
    }
}
