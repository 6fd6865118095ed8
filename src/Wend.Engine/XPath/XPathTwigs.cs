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

/// <summary>The labels that a step's names match.</summary>
internal sealed record StepLabels(LocationStep Step) : LabelTest
{
    public override bool Matches(Label label)
    {
        var isAttribute = Step.Axis == Axis.Attribute;
        if (!IsOfSort(label, isAttribute)) return false;
        var local = label.Local.AsSpan(isAttribute ? 1 : 0);
        for (var at = 0; at < Step.Names.Count; at++)
        {
            var (space, name) = Step.Names[at];
            if ((name is null || local.SequenceEqual(name)) && (space ?? label.Namespace) == label.Namespace) return true;
        }
        return false;
    }

    public override string ToString() =>
        Sigil(Step.Axis == Axis.Attribute) + string.Join('|', Step.Names.Select(name => name.Local ?? "_"));
}

/// <summary>Reads an expression of the fast path as a <see cref="Twig"/>, if it is one.</summary>
internal sealed class XPathTwigs(Limits limits)
{
    private static readonly Repeat AnyDepth = new(EdgeStep.AnyChild, 0, null);

    /// <summary>A file of no known format has a document node and gives no row, so a query must leave that node.</summary>
    public Twig? OfQuery(XPathTerm tree) =>
        tree is LocationPath path && path.Steps.Any(step => step.Test == NodeTest.Name) ? Of(path.Steps, last: null) : null;

    private static bool GivesOneNode(LocationStep step) =>
        step is { Axis: Axis.Self, Test: NodeTest.Node }
            or { Axis: Axis.Attribute, Names: [{ Local: not null, Namespace: not null }] };

    private Twig? Of(IEnumerable<LocationStep> written, TwigTest? last)
    {
        List<TwigStep> steps = [];
        List<PathExpression> edges = [];
        foreach (var step in written)
        {
            // Text lies on the way down too, but only a name can follow, and text has no children.
            switch (step)
            {
                case { Axis: Axis.DescendantOrSelf, Test: NodeTest.Node, Predicates: [] }: edges.Add(AnyDepth); break;
                case { Axis: Axis.Self, Test: NodeTest.Node } when edges is not [.., Repeat]: break;
                case { Axis: Axis.Child or Axis.Descendant or Axis.Attribute, Test: NodeTest.Name }:
                    if (step.Axis == Axis.Descendant) edges.Add(AnyDepth);
                    edges.Add(new EdgeStep(new StepLabels(step), Backward: false));
                    break;
                default: return null;
            }
            if (step.Predicates.Count == 0) continue;
            if (Joined(isAnd: true, step.Predicates) is not { } test) return null;
            steps.Add(new TwigStep(new Sequence([.. edges]), test, limits));
            edges.Clear();
        }
        if (edges is [.., Repeat]) return null;
        return new Twig(
            edges is [] && last is null ? [.. steps] : [.. steps, new TwigStep(new Sequence([.. edges]), last, limits)]);
    }

    private JoinedTests? Joined(bool isAnd, IReadOnlyList<XPathTerm> terms) =>
        terms.Select(TestOf).OfType<TwigTest>().ToArray() is var parts && parts.Length == terms.Count
            ? new JoinedTests(isAnd, parts)
            : null;

    private TwigTest? TestOf(XPathTerm term) => term switch
    {
        LogicalTerm logical => Joined(logical.IsAnd, logical.Parts),
        UnionTerm union => Joined(isAnd: false, union.Parts),
        CallTerm { Function: "not" } not => TestOf(not.Arguments[0]) is { } negated ? new NegatedTest(negated) : null,

        // Of several nodes these take the first, and of none the empty string.
        CallTerm { Arguments: [LocationPath { Steps: [var step] } one, LiteralTerm { Value.Text: not "" } part] } call
            when GivesOneNode(step) =>
            Some(one, $"{call.Function}(., {part.Value})", ValueTests.Of(call.Function, part.Value), index =>
                index.Containing(Encoding.UTF8.GetBytes(part.Value.Text))),
        ComparisonTerm { Left: LocationPath path, Right: LiteralTerm constant } compared =>
            Compared(path, compared.Comparison, constant.Value),
        ComparisonTerm { Left: LiteralTerm constant, Right: LocationPath path } compared =>
            Compared(path, compared.Comparison.Mirrored, constant.Value),
        LocationPath path => Of(path.Steps, last: null),
        _ => null,
    };

    private Twig? Compared(LocationPath path, Comparison comparison, Constant constant) => Some(
        path,
        $". {comparison} {constant}",
        ValueTests.Against(constant, comparison),
        ValueTests.NumberFor(constant, comparison) is { } number
            ? ValueTest.Compared(comparison, number)
            : ValueTest.Compared(comparison, Encoding.UTF8.GetBytes(constant.Text)));

    private Twig? Some(LocationPath path, string text, ValuePredicate holds, Func<ValueIndex, ReadOnlyMemory<int>> candidates) =>
        path.Steps is [.., { Axis: Axis.Child, Test: NodeTest.Text, Predicates: [] }]
            ? Of(path.Steps.SkipLast(1), new ValueTest(text, TextChildren.Instance, holds, candidates))
            : Of(path.Steps, new ValueTest(text, StringValue.Instance, holds, candidates));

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
