using System.Buffers;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Wend.Engine.Runtime;
using Wend.Graph.Documents;
using Wend.Graph.Indexes;
using Wend.Languages.XPath;
using static Wend.Engine.XPath.XPathNodes;

namespace Wend.Engine.XPath;

/// <summary>
/// The goal-directed fast path, straight on the stored arrays. A document that lacks a name which the path needs is not entered,
/// <c>//name</c> touches only the nodes of that name, and a predicate runs only from the nodes that reach it, with its constants
/// compared in place.
/// </summary>
internal sealed class DirectEvaluator : IDocumentQuery
{
    private readonly List<StepWalker> _walkers = [];
    private readonly ArrayBufferWriter<byte> _scratch = new();
    private readonly QueryBudget _budget;
    private readonly Func<List<int>, List<int>> _select;
    private readonly bool _counts;
    private Document _document = null!;

    /// <param name="tree">In which <see cref="FastPath"/> finds no obstacle.</param>
    /// <param name="budget">Stops it.</param>
    public DirectEvaluator(XPathTerm tree, QueryBudget budget)
    {
        (_budget, _counts) = (budget, tree is CallTerm);
        _select = CompileNodes(tree is CallTerm count ? count.Arguments[0] : tree);
    }

    public long VisitCount => _walkers.Sum(walker => walker.VisitCount);

    public object Evaluate(Document document, int context)
    {
        _document = document;
        var ordinals = _select([OrdinalOf(context)]);
        return _counts ? (double)ordinals.Count : ordinals.ConvertAll(ordinal => new FoundNode(ordinal));
    }

    private static List<int> InOrder(List<int> ordinals)
    {
        var all = CollectionsMarshal.AsSpan(ordinals);
        var sorted = 1;
        while (sorted < all.Length && all[sorted - 1] < all[sorted]) sorted++;
        return sorted >= all.Length ? ordinals : [.. ordinals.Order().Distinct()];
    }

    private Func<List<int>, List<int>> CompileNodes(XPathTerm nodes)
    {
        Func<List<int>, List<int>>[] paths = [.. FastPath.PathsOf(nodes).Select(CompilePath)];
        return paths is [var only] ? only : context => InOrder([.. paths.SelectMany(path => path(context))]);
    }

    private Func<List<int>, List<int>> CompilePath(LocationPath path)
    {
        List<BoundStep> steps = [];
        for (var at = 0; at < path.Steps.Count; at++)
        {
            // No predicate here asks for a position, so "//" and the step after it can be one step.
            var isFused = path.Steps[at] is { Axis: Axis.DescendantOrSelf, Test: NodeTest.Node, Predicates: [] }
                && path.Steps.ElementAtOrDefault(at + 1) is { Axis: Axis.Child } or { Axis: Axis.Attribute, Test: NodeTest.Name };
            var step = path.Steps[isFused ? ++at : at];
            _walkers.Add(new StepWalker(isFused && step.Axis == Axis.Child ? Axis.Descendant : step.Axis, step));
            steps.Add(
                new BoundStep(_walkers[^1], isFused && step.Axis == Axis.Attribute, [.. step.Predicates.Select(CompileTest)]));
        }
        return context =>
        {
            if (!steps.TrueForAll(step => step.Walker.Enter(_document))) return [];
            var ordinals = path.IsAbsolute ? [0] : context;
            foreach (var step in steps) ordinals = Follow(step, ordinals);
            return ordinals;
        };
    }

    private List<int> Follow(BoundStep step, List<int> context)
    {
        _budget.CheckCancelled();
        List<int> found = [];
        var covered = 0;
        foreach (var ordinal in context)
        {
            // A walk down from an ordinal finds all that one from inside it would, unless that is an attribute, which no walk
            // passes.
            var node = NodeAt(ordinal);
            if (node < covered && !_document.IsAttached(node)) continue;
            if ((step.Walker.GoesDeep || step.IsDeepAttribute) && !IsScalarText(ordinal))
            {
                covered = Math.Max(covered, _document.Ends[node]);
            }
            if (step.IsDeepAttribute) step.Walker.AddAttributesBelow(ordinal, found);
            else step.Walker.AddFrom(ordinal, found);
        }
        found = InOrder(found);
        foreach (var holds in step.Predicates) found = found.FindAll(holds);
        return found;
    }

    private Predicate<int> CompileTest(XPathTerm term)
    {
        switch (term)
        {
            case LogicalTerm logical:
                Predicate<int>[] parts = [.. logical.Parts.Select(CompileTest)];
                return ordinal =>
                    logical.IsAnd ? Array.TrueForAll(parts, part => part(ordinal)) : Array.Exists(parts, part => part(ordinal));
            case CallTerm { Function: "not" } not:
                var negated = CompileTest(not.Arguments[0]);
                return ordinal => !negated(ordinal);
            case CallTerm { Arguments: [var subject, LiteralTerm literal] } call:
                // As a string, a set of nodes is its first node.
                var (nodes, test) = (CompileNodes(subject), ValueTests.Of(call.Function, literal.Value));
                return ordinal => test(nodes([ordinal]) is [var first, ..] ? _document.StringValueAt(first, _scratch) : []);
            case ComparisonTerm { Right: LiteralTerm constant } compared:
                return Some(compared.Left, ValueTests.Against(constant.Value, compared.Comparison));
            case ComparisonTerm { Left: LiteralTerm constant } compared:
                return Some(compared.Right, ValueTests.Against(constant.Value, compared.Comparison.Mirrored));
            case LocationPath or UnionTerm:
                var reached = CompileNodes(term);
                return ordinal => reached([ordinal]).Count > 0;
            default:
                throw new UnreachableException();
        }
    }

    private Predicate<int> Some(XPathTerm term, ValuePredicate test)
    {
        var nodes = CompileNodes(term);
        Predicate<int> passes = ordinal =>
        {
            _budget.CheckCancelled();
            return test(_document.StringValueAt(ordinal, _scratch));
        };
        return ordinal => nodes([ordinal]).Exists(passes);
    }

    private sealed record BoundStep(StepWalker Walker, bool IsDeepAttribute, Predicate<int>[] Predicates);
}
