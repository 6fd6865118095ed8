using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Indexes;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Indexes;

/// <summary>
/// Takes a search from a document node straight to the nodes where it ends or does something other than go down. If all that it
/// does there is to follow links to documents, the link index gives those, and no node is touched.
/// </summary>
/// <param name="stepper">The search's.</param>
/// <param name="enter">Takes a visit to a node of any document that exists or is foreign.</param>
internal sealed class SummaryJumps(Stepper stepper, Action<NodeId, int> enter)
{
    /// <summary>If more than this share of the nodes are stops, walking the documents is as quick.</summary>
    private const int NodesPerStop = 4;

    private readonly GraphView _view = stepper.View;
    private readonly Dictionary<(int Site, int State), Stops?> _stops = [];

    // By state, the sources whose document nodes a link has led to.
    private readonly ulong[][] _linkedTo = [.. stepper.Automaton.States.Select(_ => Array.Empty<ulong>())];

    /// <summary>False if the document must be walked. Otherwise it has made all the visits that follow from moves down.</summary>
    public bool TryJump(int source, int state)
    {
        var (partition, slot) = (_view.OwnerOf(source)!, _view.Layout.SlotOf(source));
        if (_view.SummaryOf(partition) is not { } summary
            || summary.NumberAt(slot) is not (>= 0 and var number)
            || (!partition.Index.ChangedSlots.IsEmpty && partition.Index.ChangedSlots.Contains(slot)))
        {
            return false;
        }
        if (!_stops.TryGetValue((partition.Site, state), out var stops))
        {
            _stops[(partition.Site, state)] = stops = StopsOf(summary, partition.Site, state);
        }
        if (stops is null) return false;

        for (var words = summary.LinksOf(number); words is [var path, var count, .. var rest]; words = rest[count..])
        {
            foreach (var next in stops.AfterLinks[path] ?? []) Link(rest[..count], next);
        }
        if (stops.AtNodes is null) return true;

        foreach (var part in summary.PartsOf(number))
        {
            foreach (var stop in stops.AtNodes[part.Path] ?? [])
            {
                EnterAll(summary.NodesOf(number, part), source, summary.FirstNodeOf(number), stop);
            }
        }
        return true;
    }

    private void EnterAll(ReadOnlySpan<int> nodes, int source, int firstNode, int state)
    {
        foreach (var node in nodes) enter(NodeId.InDocument(source, node - firstNode), state);
    }

    private void Link(ReadOnlySpan<int> targets, int state)
    {
        ref var linkedTo = ref _linkedTo[state];
        foreach (var target in targets)
        {
            if (target >> 6 >= linkedTo.Length) Array.Resize(ref linkedTo, (target >> 5) + 1);
            if (linkedTo.Set(target) && (_view.OwnerOf(target) is not { } owner || owner.HasDocument(target)))
            {
                enter(NodeId.InDocument(target, 0), state);
            }
        }
    }

    private Stops? StopsOf(PathSummary summary, int site, int first)
    {
        var (atNodes, afterLinks, nodeCount) = (new int[]?[summary.Count], new int[]?[summary.Count], 0L);
        foreach (var (path, state) in new SummaryWalk(summary, stepper, site).StopsFrom(0, first))
        {
            // The search itself makes the document node's moves, unless an empty one has led to another state there.
            if (path == 0 && state != first) return null;
            if (path == 0) continue;
            var others = Array.FindAll(stepper.MovesOf(state), move => !SummaryWalk.GoesDown(move));
            var onlyLinks = !stepper.Automaton.IsFinal[state]
                && Array.TrueForAll(
                    others, move => move.Step is LinkStep { ToDocument: true, FromDocument: false, Backward: false });
            if (onlyLinks) afterLinks[path] = [.. afterLinks[path] ?? [], .. others.Select(move => move.Target)];
            else (atNodes[path], nodeCount) = ([.. atNodes[path] ?? [], state], nodeCount + summary.ExtentOf(path).Length);
        }
        return nodeCount * NodesPerStop <= summary.FirstNodeOf(summary.DocumentCount)
            ? new Stops(nodeCount == 0 ? null : atNodes, afterLinks)
            : null;
    }

    /// <param name="AtNodes">By path, the states to enter its nodes in. Null if there are none at all.</param>
    /// <param name="AfterLinks">By path, the states to enter the targets of their links in.</param>
    private sealed record Stops(int[]?[]? AtNodes, int[]?[] AfterLinks);
}
