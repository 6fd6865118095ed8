using Wend.Graph.Documents;
using Wend.Languages.XPath;
using static Wend.Engine.XPath.XPathNodes;

namespace Wend.Engine.XPath;

/// <summary>
/// One step of the fast path, without its predicates. It is bound to a document at a time, whose labels it tests once.
/// </summary>
internal sealed class StepWalker(Axis axis, LocationStep step)
{
    private const int Several = -2;
    private const int None = -1;

    private readonly StepLabels _labels = new(step);
    private Document _document = null!;
    private bool[] _isNamed = [];
    private int _onlyLabel;

    public long VisitCount { get; private set; }

    public bool GoesDeep => axis is Axis.Descendant or Axis.DescendantOrSelf;

    /// <summary>Binds the step, and tells whether it can match anything in the document.</summary>
    public bool Enter(Document document)
    {
        if (document == _document) return step.Test != NodeTest.Name || _onlyLabel != None;
        (_document, _onlyLabel) = (document, None);
        if (step.Test != NodeTest.Name) return true;

        if (_isNamed.Length < document.Labels.Length) _isNamed = new bool[document.Labels.Length];
        for (var label = 0; label < document.Labels.Length; label++)
        {
            if (_isNamed[label] = _labels.Matches(document.Labels[label])) _onlyLabel = _onlyLabel == None ? label : Several;
        }
        return _onlyLabel != None;
    }

    /// <summary>Adds the ordinals that the step leads to from one, in document order.</summary>
    public void AddFrom(int ordinal, List<int> found)
    {
        var node = NodeAt(ordinal);
        if (axis is Axis.Self or Axis.DescendantOrSelf) Add(ordinal, found);
        if (axis == Axis.Parent && ordinal > 0) Add(_document.ParentOf(ordinal), found);
        if (IsScalarText(ordinal)) return;

        if (GoesDeep) AddDescendants(node, found);
        if (axis == Axis.Child)
        {
            for (var child = _document.FirstChildOf(ordinal); child >= 0; child = _document.ChildAfter(child, ordinal))
            {
                Add(child, found);
            }
        }
        for (var own = node + 1; axis == Axis.Attribute && own < _document.Ends[node] && _document.IsAttached(own); own++)
        {
            if (_document.KindOf(own) == NodeKind.Attribute) Add(OrdinalOf(own), found);
        }
    }

    /// <summary>
    /// Adds the attributes of an ordinal and all below it, which is <c>//@name</c> without a walk over the elements.
    /// </summary>
    public void AddAttributesBelow(int ordinal, List<int> found)
    {
        if (!IsScalarText(ordinal)) AddLabelled(NodeAt(ordinal), found);
    }

    private void Add(int ordinal, List<int> found)
    {
        VisitCount++;
        var matches = step.Test switch
        {
            NodeTest.Name => !IsScalarText(ordinal) && _isNamed[_document.LabelNumbers[NodeAt(ordinal)]],
            NodeTest.Text => _document.KindAt(ordinal) == NodeKind.Text,
            _ => true,
        };
        if (matches) found.Add(ordinal);
    }

    private void AddDescendants(int top, List<int> found)
    {
        if (step.Test == NodeTest.Name)
        {
            AddLabelled(top, found);
            return;
        }
        for (var node = top; node < _document.Ends[top]; node++)
        {
            if (node > top && !_document.IsAttached(node)) Add(OrdinalOf(node), found);
            if (_document.HasScalarText(node)) Add(OrdinalOf(node) + 1, found);
        }
    }

    // A subtree is a range, so one name is a vectorised scan that touches only its own nodes.
    private void AddLabelled(int top, List<int> found)
    {
        var (labels, end) = (_document.LabelNumbers, _document.Ends[top]);
        for (var node = top + 1; node < end; node++)
        {
            if (_onlyLabel != Several) node = labels.IndexOf(_onlyLabel, node, end);
            if (node < 0) return;
            Add(OrdinalOf(node), found);
        }
    }
}
