using AngleSharp.Dom;
using AngleSharp.Html.Parser.Tokens.Struct;
using Wend.Graph;
using Wend.Graph.Budgets;

namespace Wend.Formats.Html;

/// <summary>
/// Follows the full parser, which builds a tree of its own before Wend's builders see any of it. This notes lines, and holds the
/// parser to the limits on nesting and expansion.
/// </summary>
internal sealed class ParserWatch(Limits limits)
{
    /// <summary>The parser's objects are so many times as large as the nodes that they become, or more.</summary>
    private const int AllocatedPerByte = 4;

    private const int ComparisonsPerByte = 2;
    private const int TokensBetweenCounts = 64;

    // The parser may run on a thread of its own, which has neither an account nor a budget.
    private readonly Expansion _expansion = Expansion.Current;
    private readonly CancellationToken _cancellation = Budget.Current?.Cancellation ?? default;

    private long _elementsUntilCheck = limits[Limit.Nesting];
    private long _tokenCount;
    private long? _allocated;
    private IElement? _previous;
    private AngleSharp.Text.TextPosition _previousAt;

    public Dictionary<IElement, int> Lines { get; } = new(ReferenceEqualityComparer.Instance);

    private TextPosition Position => new(Math.Max(1, _previousAt.Line), Math.Max(1, _previousAt.Column));

    // An element is attached only after this call, so it is the one before whose depth can be measured.
    public void Created(IElement element, AngleSharp.Text.TextPosition at)
    {
        if (--_elementsUntilCheck < 0)
        {
            _elementsUntilCheck = limits[Limit.Nesting] - DepthOf(_previous);
            if (_elementsUntilCheck < 0) throw limits.Exceeded(Limit.Nesting).At(Position);
        }
        if (at.Line > 0) Lines[element] = at.Line;
        (_previous, _previousAt) = (element, at);
    }

    /// <summary>Each attribute is compared with those before it.</summary>
    public bool TakesAttribute(ref StructHtmlToken tag, ReadOnlyMemory<char> _)
    {
        _expansion.Charge(tag.Attributes.Count / ComparisonsPerByte);
        return true;
    }

    public void CountToken()
    {
        ChargeAllocations();
        if (_tokenCount++ % TokensBetweenCounts == 0) ChargeSearches();
    }

    private static int DepthOf(IElement? element)
    {
        var depth = 0;
        for (var above = element; above is not null; above = above.ParentElement) depth++;
        return depth;
    }

    // What strays into a table is put before it, and the parser finds that place by a search of the table's siblings.
    private static int SiblingsSearchedFor(IElement? element) =>
        element?.Parent?.ChildNodes is { Length: > 0 } siblings && siblings[^1] is IElement { LocalName: "table" } last
            && last != element ? siblings.Length : 0;

    // One token can reopen every formatting element, or copy all the text before it.
    private void ChargeAllocations()
    {
        var allocated = GC.GetAllocatedBytesForCurrentThread();
        _expansion.Charge((allocated - (_allocated ?? allocated)) / AllocatedPerByte);
        _allocated = allocated;
    }

    private void ChargeSearches()
    {
        _cancellation.ThrowIfCancellationRequested();
        var searchLength = DepthOf(_previous) + SiblingsSearchedFor(_previous);
        _expansion.ChargeSearch((long)searchLength * TokensBetweenCounts);
    }
}
