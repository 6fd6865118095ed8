using System.Globalization;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Links;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Engine.Dataflow.Reading;

/// <summary>Takes a walk as far as it can go inside one document, or along the edges of one graph node.</summary>
internal sealed class PathSteps
{
    private readonly PathWalk _walk;
    private readonly GraphView _view;
    private readonly Workspace _workspace;
    private readonly Stepper _stepper;
    private readonly VisitStack _pending = new();
    private readonly List<int> _neighbours = [];
    private readonly List<InboundLink> _links = [];

    public PathSteps(PathWalk walk, Stepper stepper, Workspace workspace) =>
        (_walk, _view, _stepper, _workspace) = (walk, stepper.View, stepper, workspace);

    /// <summary>Adds each node and position that comes next. The node is one that paths can step onto.</summary>
    public void From(NodeId node, long position, List<(long Node, long Position)> found)
    {
        _pending.Clear();
        if (Symbols.IsWhole(position))
        {
            if (Symbols.WholeOf(position) is var state && state < _walk.Automaton.StateCount)
            {
                Expand(new Visit(node, (int)state), found);
            }
        }
        else
        {
            // Only a link's target can resolve its fragment, which comes along behind the state.
            var arrival = _workspace.Symbols.TextOf(position).Split('#', 2);
            foreach (var index in LinkMoves.Landing(_view, node.Source, arrival[1]))
            {
                _pending.Add(
                    new Visit(NodeId.InDocument(node.Source, index), int.Parse(arrival[0], CultureInfo.InvariantCulture)));
            }
        }
        while (_pending.TryTake(out var visit)) Expand(visit, found);
    }

    private void Expand(Visit visit, List<(long Node, long Position)> found)
    {
        _workspace.Effort.Spend();
        var node = visit.Node;
        if (_walk.Automaton.IsFinal[visit.State]) found.Add((node.Bits, Symbols.OfWhole(PathWalk.End)));
        foreach (var move in _stepper.MovesOf(visit.State))
        {
            if (move.Step is EdgeStep && node.IsGraphNode)
            {
                if (PositionAfter(move) is not { } position) continue;
                _stepper.ListNeighbours(node.Index, move, _neighbours);
                foreach (var far in _neighbours) found.Add((NodeId.OfGraph(far).Bits, position));
            }
            else if (move.Step is TestStep or DerivedStep
                && _walk.PauseBefore(new Move(move.Step, move.Target), node) is { } pause)
            {
                found.Add((node.Bits, Symbols.OfWhole(pause)));
            }
            else if (move.Step is LinkStep link)
            {
                if (!node.IsGraphNode) FollowLinks(node, link, move, found);
            }
            else
            {
                foreach (var hop in _stepper.Follow(node, move)) _pending.Add(new Visit(hop.Node, move.Target));
            }
        }
    }

    /// <summary>For a move to a node that surely exists.</summary>
    private long? PositionAfter(BoundMove move) => _walk.Automaton.Moves[move.Target] is not [] ? Symbols.OfWhole(move.Target)
        : _walk.Automaton.IsFinal[move.Target] ? Symbols.OfWhole(PathWalk.End)
        : null;

    private void FollowLinks(NodeId node, LinkStep step, BoundMove move, List<(long Node, long Position)> found)
    {
        if (step.Backward)
        {
            if (PositionAfter(move) is { } position)
            {
                found.AddRange(_stepper.Follow(node, move).Select(hop => (hop.Node.Bits, position)));
            }
            return;
        }
        LinkMoves.Leaving(_view.DocumentOf(node), node.Index, step, _links);
        foreach (var link in _links)
        {
            var arrival = link.Fragment is null
                ? Symbols.OfWhole(move.Target)
                : _workspace.Symbols.Of($"{move.Target}#{link.Fragment}");
            found.Add((NodeId.InDocument(link.Target, 0).Bits, arrival));
        }
    }
}
