using Wend.Engine.Paths.Indexes;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Search;

/// <summary>
/// Search over documents, finishing with one before it turns to the next. A state that loops on <c>_</c> holds
/// whole subtrees, which are ranges, so <c>_*.a</c> is a scan of the labels in a range and not a walk.
/// </summary>
internal sealed class DocumentSearch(
    Stepper stepper, Func<int, NodeSet> reachedIn, List<Visit> crossings, Queue<Visit> leaps, QueryBudget budget)
{
    /// <summary>Below this length, a scan is quicker than finding out which of the document's labels match.</summary>
    private const int ShortRange = 128;

    /// <summary>A search turns to the summaries only once it has shown itself large enough to repay running on them.</summary>
    private const int VisitsBeforeJumping = 20_000;

    private readonly GraphView _view = stepper.View;
    private readonly DocumentQueue _inOtherDocuments = new();
    private readonly Stack<(int Node, int State)> _inThisDocument = [];
    private readonly HashSet<Visit> _sent = [];

    // By state: the bitset last used, and the document that it is for.
    private readonly (StoredDocument? Document, ulong[] Bits)[] _seen =
        new (StoredDocument?, ulong[])[stepper.Automaton.StateCount];
    private readonly BoundMove[]?[] _movesBesideLoop = new BoundMove[stepper.Automaton.StateCount][];

    // A search that never goes to any depth reads less of a document than its summary holds.
    private readonly bool _goesDeep = stepper.Automaton.States.Any(state =>
        stepper.Automaton.Moves[state].Any(move => move.Target == state && move.Step is EdgeStep { Backward: false }));

    private StoredDocument? _current;
    private SummaryJumps? _jumps;

    /// <summary>Whether only the nodes in final states will be asked for, so that those on the way need no marks.</summary>
    public bool MayJump { get; init; }

    public long VisitCount { get; private set; }

    public void Enter(NodeId node, int state)
    {
        if (!_view.Owns(node))
        {
            if (_sent.Add(new Visit(node, state))) crossings.Add(new Visit(node, state));
        }
        else if (node.IsGraphNode)
        {
            leaps.Enqueue(new Visit(node, state));
        }
        else if (node.Source == _current?.Id)
        {
            EnterHere(node.Index, state);
        }
        else if (reachedIn(state).Add(node))
        {
            _inOtherDocuments.Add(new Visit(node, state));
        }
    }

    public void Run()
    {
        while (true)
        {
            while (_inThisDocument.TryPop(out var next))
            {
                if (!TryFinishAtOnce(NodeId.InDocument(_current!.Id, next.Node), next.State)) Expand(next.Node, next.State);
            }
            if (!_inOtherDocuments.TryTake(out var visit)) return;

            // A jump reads nothing of its document, so that is not even looked up.
            _current = null;
            if (TryFinishAtOnce(visit.Node, visit.State)) continue;
            _current = _view.DocumentOf(visit.Node);
            Expand(visit.Node.Index, visit.State);
        }
    }

    private ulong[] SeenIn(int state)
    {
        ref var seen = ref _seen[state];
        if (!ReferenceEquals(seen.Document, _current)) seen = (_current, reachedIn(state).BitsOf(_current!));
        return seen.Bits;
    }

    private void EnterHere(int node, int state)
    {
        var isNew = node == 0 ? reachedIn(state).Add(NodeId.InDocument(_current!.Id, 0)) : SeenIn(state).Set(node);
        if (isNew) _inThisDocument.Push((node, state));
    }

    private bool TryFinishAtOnce(NodeId node, int state)
    {
        budget.CheckCancelled();
        VisitCount++;
        var moves = stepper.MovesOf(state);
        return moves is [] || (node.Index == 0 && TryJump(node, state, moves));
    }

    private void Expand(int node, int state)
    {
        var moves = stepper.MovesOf(state);
        if (_current!.Content.References.Count > 0)
        {
            // An ssd oid makes the document a graph, in which descendants are no range.
            foreach (var move in moves) Follow(node, move);
            return;
        }

        var others = _movesBesideLoop[state] ??= WithoutLoop(moves, state);
        var isDescending = others.Length < moves.Length;
        foreach (var move in others)
        {
            if (move.Step is not EdgeStep { Backward: false }) Follow(node, move);
            else if (!isDescending) EnterChildren(node, move);
        }
        if (isDescending) Descend(node, state, others);
    }

    private bool TryJump(NodeId document, int state, BoundMove[] moves)
    {
        var isWorthIt = MayJump && _goesDeep && (VisitCount > VisitsBeforeJumping || _view.Analysis is not null);
        if (!isWorthIt || !(_jumps ??= new SummaryJumps(stepper, Enter)).TryJump(document.Source, state)) return false;
        foreach (var move in moves)
        {
            if (move.Step is not EdgeStep { Backward: false }) Follow(document, move);
        }
        return true;
    }

    private static BoundMove[] WithoutLoop(BoundMove[] moves, int state) =>
        Array.FindAll(moves, move => move.Target != state || move.Step != EdgeStep.AnyChild);

    private void Follow(int node, BoundMove move) => Follow(NodeId.InDocument(_current!.Id, node), move);

    private void Follow(NodeId node, BoundMove move)
    {
        foreach (var hop in stepper.Follow(node, move)) Enter(hop.Node, move.Target);
    }

    private void EnterChildren(int parent, BoundMove move)
    {
        var (ends, labels, siteLabels) = (_current!.Content.Ends, _current.Content.LabelNumbers, _current.SiteLabels);
        var filter = move.Filters[_view.Layout.SiteOf(_current.Id)]!;
        for (var child = parent + 1; child < ends[parent]; child = ends[child])
        {
            if (filter.Matches(siteLabels[labels[child]])) EnterHere(child, move.Target);
        }
    }

    // Invariant: a node that is marked in this state has its subtree done or on a stack, so the range skips it.
    private void Descend(int top, int state, BoundMove[] moves)
    {
        var document = _current!.Content;
        var (seen, end) = (SeenIn(state), document.Ends[top]);
        for (var from = top + 1; from < end;)
        {
            var marked = seen.NextSet(from, end);
            VisitCount += seen.SetRange(from, marked, document.PlainNodes);
            foreach (var move in moves)
            {
                // Every node of the range has its parent in this state, and so has the marked node that ends it.
                if (move.Step is EdgeStep { Backward: false }) EnterMatching(from, Math.Min(marked + 1, end), move);
                else FollowFromEach(from, marked, move);
            }
            from = marked < end ? document.Ends[marked] : end;
        }
    }

    private void FollowFromEach(int from, int end, BoundMove move)
    {
        var plain = _current!.Content.PlainNodes;
        for (var node = from; (node = plain.NextSet(node, end)) < end; node++)
        {
            budget.CheckCancelled();
            Follow(node, move);
        }
    }

    private void EnterMatching(int from, int end, BoundMove move)
    {
        var (labels, siteLabels) = (_current!.Content.LabelNumbers, _current.SiteLabels);
        var filter = move.Filters[_view.Layout.SiteOf(_current.Id)]!;
        if (end - from > ShortRange + siteLabels.Length && HasAtMostOneMatch(filter, siteLabels, out var sole))
        {
            for (var node = from; sole >= 0 && (node = labels.IndexOf(sole, node, end)) >= 0; node++)
            {
                EnterHere(node, move.Target);
            }
            return;
        }
        for (var node = from; node < end; node++)
        {
            if (filter.Matches(siteLabels[labels[node]])) EnterHere(node, move.Target);
        }
    }

    private static bool HasAtMostOneMatch(LabelFilter filter, int[] siteLabels, out int sole)
    {
        sole = -1;
        for (var label = 0; label < siteLabels.Length; label++)
        {
            if (!filter.Matches(siteLabels[label])) continue;
            if (sole >= 0) return false;
            sole = label;
        }
        return true;
    }
}
