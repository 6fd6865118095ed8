using System.Runtime.CompilerServices;
using Wend.Graph.Documents;
using Wend.Languages.XPath;
using static Wend.Engine.XPath.XPathNodes;

namespace Wend.Engine.XPath.Direct;

/// <summary>A step's node test, and its conditions on a node alone. It tests each label of a document at most once.</summary>
internal sealed class NodeFilter(LocationStep step, TruthOperand[] conditions, Evaluation evaluation)
{
    private const int NoLabel = -1;
    private const int SeveralLabels = -2;

    private readonly StepLabels _labels = new(step);
    private readonly NodeTest _test = step.Test;
    private Document _document = null!;
    private long _turn;
    private Verdict[] _verdicts = [];
    private int? _onlyLabel;

    private enum Verdict : byte
    {
        Unknown,
        Matches,
        Differs,
    }

    /// <summary>If set, a walk down from the document node passes over the subtrees that lack it.</summary>
    public Needle? Needle { get; init; }

    /// <summary>The document at hand. It must be asked for before anything else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Document Bind() => _turn == evaluation.Turn ? _document : BindAnew();

    public bool Passes(int ordinal) => PassesTest(ordinal) && Holds(ordinal);

    /// <summary>Adds the children that pass, until there are so many in the list.</summary>
    public void AddChildren(int parent, List<int> found, int most)
    {
        var document = _document;
        if (_test != NodeTest.Name)
        {
            for (var child = document.FirstChildOf(parent); child >= 0; child = document.ChildAfter(child, parent))
            {
                if (Passes(child) && IsFullAfter(child, found, most)) return;
            }
            return;
        }
        if (IsScalarText(parent)) return;

        // The label of an attribute or a text matches no element's name.
        var labels = document.LabelNumbers;
        var ends = document.Ends.Span;
        for (int child = NodeAt(parent) + 1, end = ends[NodeAt(parent)]; child < end; child = ends[child])
        {
            if (IsNamed(labels[child]) && Holds(OrdinalOf(child)) && IsFullAfter(OrdinalOf(child), found, most)) return;
        }
    }

    /// <summary>The same for attributes.</summary>
    public void AddAttributes(int owner, List<int> found, int most)
    {
        if (IsScalarText(owner)) return;
        var document = _document;
        for (int own = NodeAt(owner) + 1, end = document.Ends[NodeAt(owner)]; own < end && document.IsAttached(own); own++)
        {
            var passes = _test == NodeTest.Name
                ? IsNamed(document.LabelNumbers[own])
                : _test == NodeTest.Node && document.KindOf(own) == NodeKind.Attribute;
            if (passes && Holds(OrdinalOf(own)) && IsFullAfter(OrdinalOf(own), found, most)) return;
        }
    }

    /// <summary>The same for descendants, or for the attributes at any depth if the step is of those.</summary>
    public void AddDescendants(int top, List<int> found, int most)
    {
        if (IsScalarText(top)) return;
        var (document, first) = (_document, NodeAt(top));
        var end = document.Ends[first];
        var needle = top == 0 ? Needle : null;
        needle?.Forget();
        if (_test == NodeTest.Name && needle is null)
        {
            AddNamed(first + 1, end, found, most);
            return;
        }
        for (var node = first; node < end; node++)
        {
            if (needle?.IsBelow(document, node) == false)
            {
                node = document.Ends[node] - 1;
                continue;
            }
            var (ordinal, isOnAxis) = (OrdinalOf(node), node > first && (_test == NodeTest.Name || !document.IsAttached(node)));
            if (isOnAxis && Passes(ordinal) && IsFullAfter(ordinal, found, most)) return;
            if (document.HasScalarText(node) && Passes(ordinal + 1) && IsFullAfter(ordinal + 1, found, most)) return;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsFullAfter(int ordinal, List<int> found, int most)
    {
        found.Add(ordinal);
        return found.Count >= most;
    }

    // A subtree is a range, so one name is a vectorised scan that touches only its own nodes.
    private void AddNamed(int first, int end, List<int> found, int most)
    {
        var (labels, only) = (_document.LabelNumbers, _onlyLabel ??= FindOnlyLabel());
        if (only == NoLabel) return;
        for (var node = first; node < end; node++)
        {
            if (only != SeveralLabels) node = labels.IndexOf(only, node, end);
            else if (!IsNamed(labels[node])) continue;
            if (node < 0 || (Holds(OrdinalOf(node)) && IsFullAfter(OrdinalOf(node), found, most))) return;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool PassesTest(int ordinal) => _test switch
    {
        NodeTest.Name => !IsScalarText(ordinal) && IsNamed(_document.LabelNumbers[NodeAt(ordinal)]),
        NodeTest.Node => true,
        NodeTest.Text => _document.KindAt(ordinal) == NodeKind.Text,
        NodeTest.Comment => _document.KindAt(ordinal) == NodeKind.Comment,
        _ => _document.KindAt(ordinal) == NodeKind.Instruction && HasTarget(NodeAt(ordinal)),
    };

    private bool HasTarget(int instruction) => step.Names is [] || step.Names[0].Local == _document.LabelOf(instruction).Local;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Holds(int ordinal)
    {
        evaluation.VisitCount++;
        foreach (var condition in conditions)
        {
            evaluation.Budget.CheckCancelled();
            if (!condition(new Focus(ordinal))) return false;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsNamed(int label) =>
        (_verdicts[label] is var known and not Verdict.Unknown ? known : Judge(label)) == Verdict.Matches;

    private Verdict Judge(int label) =>
        _verdicts[label] = _labels.Matches(_document.Labels[label]) ? Verdict.Matches : Verdict.Differs;

    private int FindOnlyLabel()
    {
        var only = NoLabel;
        for (var label = 0; label < _document.Labels.Length && only != SeveralLabels; label++)
        {
            if (IsNamed(label)) only = only == NoLabel ? label : SeveralLabels;
        }
        return only;
    }

    private Document BindAnew()
    {
        (_turn, _document, _onlyLabel) = (evaluation.Turn, evaluation.Document, null);
        if (_test != NodeTest.Name) return _document;
        if (_verdicts.Length < _document.Labels.Length) _verdicts = new Verdict[2 * _document.Labels.Length];
        else _verdicts.AsSpan(0, _document.Labels.Length).Clear();
        return _document;
    }
}
