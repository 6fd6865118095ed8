using System.Text;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Search;

/// <summary>Decides conditions at a node: tests of its text on the spot, and the rest by what earlier stages found.</summary>
/// <param name="view">The data.</param>
/// <param name="holds">Tells whether one of <see cref="Condition.Atoms"/> holds at a node.</param>
internal sealed class Conditions(GraphView view, Func<Condition, NodeId, bool> holds)
{
    public static Stepper StepperFor(SearchStage search, GraphView view, Func<Condition, NodeId, bool> holds)
    {
        var conditions = new Conditions(view, holds);
        return new Stepper(view, search.Automaton, search.Purpose == SearchPurpose.Candidates
            ? (condition, node) => !search.DecidedConditions.Contains(condition) || conditions.Holds(condition, node)
            : conditions.Holds);
    }

    public bool Holds(Condition condition, NodeId node)
    {
        switch (condition)
        {
            case ComparesBoolean test when IsBoolean(node):
                return view.TryGetText(node, out var spelt) && test.HoldsAtBoolean(spelt);
            case ComparesText test when node.IsGraphNode && IsMoment(node) && view.TryGetText(node, out var moment):
                var literal = new Value(NodeKind.String, Encoding.UTF8.GetString(moment)) { Type = LiteralType.Moment };
                return Comparisons.Holds(literal, test.Comparison, Value.Of(test.Written));
            case TestsLiteral test:
                return node.IsGraphNode && Literals.PartOf(test.Function, view.NameOfPlace(node)) is { } said
                    && test.Test.Holds(Encoding.UTF8.GetBytes(said));
            case TextTest test: return view.TryGetText(node, out var text) && test.Holds(text);
            case IsDocument: return node is { IsGraphNode: false, Index: 0 };
            case IsStored: return !view.AdditionsAt(node).Exported.Contains(node.Source);
            case IsInClass cast:
                var document = node.IsGraphNode ? null : view.DocumentOf(node).Content;
                return view.AdditionsAt(node).IsInClass!(node, document, cast.Number);
            case Not not: return !Holds(not.Negated, node);
            case Junction junction:
                var decisive = junction is AnyOf;
                foreach (var part in junction.Parts)
                {
                    Budget.Checkpoint();
                    if (Holds(part, node) == decisive) return decisive;
                }
                return !decisive;
            default: return holds(condition, node);
        }
    }

    private bool IsMoment(NodeId node) => Literals.MayBeMoment(view.NameOfPlace(node));

    private bool IsBoolean(NodeId node) =>
        !node.IsGraphNode && view.DocumentOf(node).Content.KindOf(node.Index) == NodeKind.Boolean;
}
