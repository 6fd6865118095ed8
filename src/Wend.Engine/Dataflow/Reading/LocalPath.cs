using System.Runtime.InteropServices;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Engine.Dataflow.Reading;

/// <summary>Follows a path that needs no other worker from each of many nodes, without the sets that a search keeps.</summary>
internal sealed class LocalPath
{
    private const int LongestChain = 64;

    /// <summary>The state under which an end is noted, so that it is reported once.</summary>
    private const int Reported = -1;

    private readonly Stepper _stepper;
    private readonly Effort _effort;
    private readonly VisitStack _pending = new();
    private readonly List<NodeId> _ends = [];

    // Plain steps down, such as a.b.@c, which in a tree reach no node twice.
    private readonly bool _isChain;

    public LocalPath(Stepper stepper, Effort effort)
    {
        (_stepper, _effort) = (stepper, effort);
        var automaton = stepper.Automaton;
        _isChain = automaton.StateCount <= LongestChain && automaton.States.All(state => automaton.Moves[state] is []
            || (automaton.Moves[state] is [{ Step: EdgeStep { Backward: false } }] && !automaton.IsFinal[state]));
    }

    /// <summary>Each once, and those of one document in document order. The list is valid until the next call.</summary>
    public List<NodeId> EndsFrom(NodeId origin)
    {
        _ends.Clear();
        var document = origin.IsGraphNode ? null : _stepper.View.DocumentOf(origin);
        if (_isChain && document is { Content.Model: not DocumentModel.Ssd })
        {
            Descend(document, origin.Index, state: 0);
        }
        else
        {
            Explore(origin);
            MemoryMarshal.Cast<NodeId, long>(CollectionsMarshal.AsSpan(_ends)).Sort();
        }
        return _ends;
    }

    private void Descend(StoredDocument document, int node, int state)
    {
        if (_stepper.MovesOf(state) is not [var move])
        {
            if (_stepper.Automaton.IsFinal[state]) _ends.Add(NodeId.InDocument(document.Id, node));
            return;
        }

        var (ends, labels) = (document.Content.Ends, document.Content.LabelNumbers);
        var filter = move.Filters[_stepper.View.Layout.SiteOf(document.Id)]!;
        var childCount = 0;
        for (var child = node + 1; child < ends[node]; child = ends[child], childCount++)
        {
            if (filter.Matches(document.SiteLabels[labels[child]])) Descend(document, child, move.Target);
        }
        _effort.Spend(1 + (childCount / 8));
    }

    private void Explore(NodeId origin)
    {
        _pending.Clear();
        for (_pending.Add(new Visit(origin, 0)); _pending.TryTake(out var visit);)
        {
            _effort.Spend();
            if (_stepper.Automaton.IsFinal[visit.State] && _pending.Note(visit with { State = Reported })) _ends.Add(visit.Node);
            foreach (var move in _stepper.MovesOf(visit.State))
            {
                foreach (var hop in _stepper.Follow(visit.Node, move)) _pending.Add(new Visit(hop.Node, move.Target));
            }
        }
    }
}
