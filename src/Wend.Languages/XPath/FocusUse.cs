namespace Wend.Languages.XPath;

/// <summary>
/// What a term needs of its <b>focus</b>: the node at hand, its position, and the size of the set that it is in.
/// </summary>
/// <param name="Height">
/// The term gives the same for all nodes that share their ancestor so many levels up. It is 1 for <c>../a</c>, and
/// <see cref="AnyHeight"/> if only the document matters.
/// </param>
/// <param name="Position">Whether it calls <c>position()</c>.</param>
/// <param name="Size">Whether it calls <c>last()</c>.</param>
internal readonly record struct FocusUse(int Height, bool Position = false, bool Size = false)
{
    public const int AnyHeight = int.MaxValue;

    public bool CountsNodes => Position || Size;

    /// <summary>Whether the term gives the same for all the nodes of one set.</summary>
    public bool IsSameInSet => Height == AnyHeight && !Position;

    public bool IsSameInDocument => Height == AnyHeight && !CountsNodes;

    public static FocusUse Of(XPathTerm term) => term switch
    {
        LocationPath { IsAbsolute: false } path => new(path.Steps.TakeWhile(IsPlainParent).Count()),
        CallTerm { Function: "position" } => new(AnyHeight, Position: true),
        CallTerm { Function: "last" } => new(AnyHeight, Size: true),
        _ => term.Operands.Select(Of).Aggregate(new FocusUse(AnyHeight), (one, other) =>
            new(Math.Min(one.Height, other.Height), one.Position || other.Position, one.Size || other.Size)),
    };

    /// <summary>Whether a predicate asks where a node stands among others. A number does, as it stands for a position.</summary>
    public static bool IsPositional(XPathTerm predicate) => predicate.Type == XPathType.Number || Of(predicate).CountsNodes;

    private static bool IsPlainParent(LocationStep step) => step is { Axis: Axis.Parent, Test: NodeTest.Node, Predicates: [] };
}
