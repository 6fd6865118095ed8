using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Schemas;

/// <summary>Lists a node's edges and attributes, whatever their labels.</summary>
internal sealed class AllEdges(GraphView view, Limits limits, bool backward = false)
{
    private readonly Stepper _stepper = new(
        view,
        Automaton.Of(
            new Choice([new EdgeStep(new AnyLabel(true), backward), new EdgeStep(new AnyLabel(false), backward)]), limits),
        (_, _) => true);

    public List<(NodeId Node, Label Label)> From(NodeId node)
    {
        List<(NodeId, Label)> edges = [];
        foreach (var move in _stepper.MovesOf(0))
        {
            foreach (var hop in _stepper.Follow(node, move)) edges.Add((hop.Node, hop.Label!));
        }

        return edges;
    }
}
