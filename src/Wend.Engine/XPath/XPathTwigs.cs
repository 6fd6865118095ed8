using System.Buffers;
using System.Text;
using Wend.Engine.Paths.Indexes;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Graph.Indexes;
using Wend.Languages;
using Wend.Languages.Paths;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath;

/// <summary>Reads steps and predicates as a <see cref="Twig"/>, where they are one. Steps are <see cref="FusedSteps"/>.</summary>
internal sealed class XPathTwigs(Limits limits)
{
    private static readonly Repeat AnyDepth = new(EdgeStep.AnyChild, 0, null);

    public bool Takes(LocationStep step) => Of([step], last: null) is not null;

    public bool Takes(XPathTerm predicate) => TestOf(predicate) is not null;

    /// <summary>A file of no known format gives no row, but has a document node, and may have attributes there.</summary>
    public Twig? FromTop(List<LocationStep> steps) => steps switch
    {
        [{ Axis: Axis.Child or Axis.Descendant }, ..] => Of(steps, last: null),
        [{ Axis: Axis.AttributeBelow }, ..] => Of([new(Axis.Child, NodeTest.Name, [new(null, null)], []), .. steps], last: null),
        _ => null,
    };

    private static bool GivesOneNode(LocationPath path) => path.IsHere
        || path.Steps is [{ Axis: Axis.Attribute, Test: NodeTest.Name, Names: [{ Local: not null, Namespace: not null }] }];

    private static LabelCondition Named(CallTerm name, ValuePredicate holds) =>
        new(label => holds(Encoding.UTF8.GetBytes(XPathNodes.NameBy(name.Function, label))));

    private static bool IsOwnName(CallTerm call) =>
        call is { Function: "name" or "local-name" or "namespace-uri", Operands: [LocationPath { IsHere: true }] };

    // Text is in no summary, so only a step up or to the node itself can do without a name.
    private Twig? Of(IEnumerable<LocationStep> written, TwigTest? last)
    {
        List<TwigStep> steps = [];
        List<PathExpression> edges = [];
        void EndEdges(TwigTest? test)
        {
            if (edges is not [] || test is not null) steps.Add(new DownStep(new Sequence([.. edges]), test, limits));
            edges.Clear();
        }

        foreach (var step in written)
        {
            if (step.Test is not (NodeTest.Name or NodeTest.Node) || TestsOf(step.Predicates) is not { } tests) return null;
            var labels = step.Test == NodeTest.Name ? new StepLabels(step) : null;
            switch (step.Axis)
            {
                case Axis.Child or Axis.Attribute or Axis.Descendant or Axis.AttributeBelow when labels is not null:
                    if (step.Axis is Axis.Descendant or Axis.AttributeBelow) edges.Add(AnyDepth);
                    edges.Add(new EdgeStep(labels, Backward: false));
                    break;
                case Axis.Self or Axis.Parent or Axis.Ancestor or Axis.AncestorOrSelf:
                    if (labels is not null) tests = [new LabelCondition(labels.Matches), .. tests];
                    if (step.Axis == Axis.Self) break;
                    EndEdges(test: null);
                    var (least, most) = (step.Axis == Axis.AncestorOrSelf ? 0 : 1, step.Axis == Axis.Parent ? 1 : int.MaxValue);
                    steps.Add(new UpStep(least, most, new JoinedTests(IsAnd: true, tests)));
                    continue;
                default:
                    return null;
            }
            if (tests is not []) EndEdges(new JoinedTests(IsAnd: true, tests));
        }
        EndEdges(last);
        return new Twig([.. steps]);
    }

    private TwigTest[]? TestsOf(IReadOnlyList<XPathTerm> terms) =>
        terms.Select(TestOf).TakeWhile(test => test is not null).OfType<TwigTest>().ToArray() is var tests
            && tests.Length == terms.Count ? tests : null;

    private TwigTest? TestOf(XPathTerm term) => term switch
    {
        LogicalTerm logical => TestsOf(logical.Parts) is { } parts ? new JoinedTests(logical.IsAnd, parts) : null,
        UnionTerm union => TestsOf(union.Parts) is { } parts ? new JoinedTests(IsAnd: false, parts) : null,
        LocationPath { IsAbsolute: false } path => Of(FusedSteps.Of(path.Steps), last: null),
        CallTerm { Function: "boolean" } call => TestOf(call.Arguments[0]),
        CallTerm { Function: "not" } not => TestOf(not.Arguments[0]) is { } negated ? new NegatedTest(negated) : null,
        CallTerm { Function: "contains" or "starts-with", Arguments: [var subject, LiteralTerm part] } call
            when part.Type == XPathType.Text => Searched(subject, call.Function, part.Value),
        ComparisonTerm { Right: LiteralTerm { Type: not XPathType.Truth } constant } compared =>
            Compared(compared.Left, compared.Comparison, constant.Value),
        ComparisonTerm { Left: LiteralTerm, Right: not LiteralTerm } compared => TestOf(compared.Mirrored()),
        _ => null,
    };

    // Of several nodes these functions take the first, and of none the empty string.
    private TwigTest? Searched(XPathTerm subject, string function, Constant part) => subject switch
    {
        CallTerm name when IsOwnName(name) => Named(name, ValueTests.Of(function, part)),
        LocationPath { IsAbsolute: false } path when GivesOneNode(path) && part.Text != "" => Some(
            path,
            $"{function}(., {part})",
            ValueTests.Of(function, part),
            index => index.Containing(Encoding.UTF8.GetBytes(part.Text))),
        _ => null,
    };

    private TwigTest? Compared(XPathTerm subject, Comparison comparison, Constant constant) => subject switch
    {
        CallTerm name when IsOwnName(name) => Named(name, ValueTests.Against(constant, comparison)),
        LocationPath { IsAbsolute: false } path => Some(
            path,
            $". {comparison} {constant}",
            ValueTests.Against(constant, comparison),
            ValueTests.NumberFor(constant, comparison) is { } number
                ? ValueTest.Compared(comparison, number)
                : ValueTest.Compared(comparison, Encoding.UTF8.GetBytes(constant.Text))),
        _ => null,
    };

    private Twig? Some(LocationPath path, string text, ValuePredicate holds, Func<ValueIndex, ReadOnlyMemory<int>> candidates)
    {
        var steps = FusedSteps.Of(path.Steps);
        return steps is [.., { Axis: Axis.Child, Test: NodeTest.Text, Predicates: [] }]
            ? Of(steps.SkipLast(1), new ValueTest(text, TextChildren.Instance, holds, candidates))
            : Of(steps, new ValueTest(text, StringValue.Instance, holds, candidates));
    }

    private sealed class StringValue : ValueSource
    {
        public static StringValue Instance { get; } = new();

        public override bool HasSome(Document document, int node, ArrayBufferWriter<byte> scratch, ValuePredicate test) =>
            test(document.StringValueAt(XPathNodes.OrdinalOf(node), scratch));
    }

    private sealed class TextChildren : ValueSource
    {
        public static TextChildren Instance { get; } = new();

        public override bool HasSome(Document document, int node, ArrayBufferWriter<byte> scratch, ValuePredicate test)
        {
            var ordinal = XPathNodes.OrdinalOf(node);
            for (var child = document.FirstChildOf(ordinal); child >= 0; child = document.ChildAfter(child, ordinal))
            {
                if (document.KindAt(child) == NodeKind.Text && test(document.StringValueAt(child, scratch))) return true;
            }
            return false;
        }
    }
}
