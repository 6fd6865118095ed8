using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Engine.Select;

/// <summary>Follows a path that stays inside documents from each of many nodes, without the sets that a search keeps.</summary>
internal sealed class AtomWalker(Stepper stepper, bool keepsOrigins, QueryBudget budget)
{
    private const int BytesPerRow = 16;
    private const int LongestChain = 64;

    /// <summary>The state under which an end is noted, so that it is reported once.</summary>
    private const int Reported = -1;

    private readonly bool _isChain = IsChain(stepper.Automaton);
    private readonly VisitStack _pending = new();

    public List<AtomRow> Rows { get; } = [];

    public long VisitCount { get; private set; }

    /// <summary>Whether the path is plain steps down, such as <c>a.b.@c</c>, which in a tree reach no node twice.</summary>
    public static bool IsChain(Automaton automaton) => automaton.StateCount <= LongestChain && automaton.States.All(state =>
        automaton.Moves[state] is []
            || (automaton.Moves[state] is [{ Step: EdgeStep { Backward: false } }] && !automaton.IsFinal[state]));

    public void WalkFrom(ReadOnlySpan<NodeId> origins)
    {
        Rows.EnsureCapacity(keepsOrigins ? origins.Length : 0);
        for (var first = 0; first < origins.Length; first += GraphView.WarmedAtOnce)
        {
            budget.CheckCancelled();
            var before = Rows.Count;
            var batch = origins[first..Math.Min(origins.Length, first + GraphView.WarmedAtOnce)];
            stepper.View.Warm(batch, withText: false);
            foreach (var origin in batch)
            {
                var document = stepper.View.DocumentOf(origin);
                if (_isChain && document.Content.Model != DocumentModel.Ssd) Descend(origin, document, origin.Index, state: 0);
                else Explore(origin);
            }
            budget.Charge((long)BytesPerRow * (Rows.Count - before));
        }
    }

    private void Descend(NodeId origin, StoredDocument document, int node, int state)
    {
        VisitCount++;
        if (stepper.MovesOf(state) is not [var move])
        {
            if (stepper.Automaton.IsFinal[state])
            {
                Rows.Add(new AtomRow(keepsOrigins ? origin : default, NodeId.InDocument(document.Id, node)));
            }
            return;
        }
        var (ends, labels) = (document.Content.Ends, document.Content.LabelNumbers);
        var filter = move.Filters[stepper.View.Layout.SiteOf(document.Id)]!;
        for (var child = node + 1; child < ends[node]; child = ends[child])
        {
            if (filter.Matches(document.SiteLabels[labels[child]])) Descend(origin, document, child, move.Target);
        }
    }

    private void Explore(NodeId origin)
    {
        _pending.Clear();
        for (_pending.Add(new Visit(origin, 0)); _pending.TryTake(out var visit); VisitCount++)
        {
            budget.CheckCancelled();
            var isNewEnd = stepper.Automaton.IsFinal[visit.State] && _pending.Note(visit with { State = Reported });
            if (isNewEnd) Rows.Add(new AtomRow(keepsOrigins ? origin : default, visit.Node));
            foreach (var move in stepper.MovesOf(visit.State))
            {
                foreach (var hop in stepper.Follow(visit.Node, move)) _pending.Add(new Visit(hop.Node, move.Target));
            }
        }
    }
}
