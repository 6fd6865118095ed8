using System.Diagnostics;
using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Indexes;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Search;

/// <summary>One worker's share of what a plan's stages have found, and the conditions that this decides.</summary>
internal sealed class StageResults(QueryPlan plan, GraphView view, QueryBudget budget)
{
    private readonly Reachability?[] _searches = new Reachability?[plan.Stages.Length];
    private readonly Dictionary<int, NodeSet> _compared = [];
    private readonly Dictionary<NodeSource, NodeSet> _sets = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Condition, Predicate<NodeId>> _truths = [];
    private readonly Dictionary<EveryStart, IndexedAnswer> _indexed = new(ReferenceEqualityComparer.Instance);
    private long _hopCount;

    /// <summary>Gives the nodes of <see cref="ProvidedNodes"/>.</summary>
    public Func<string, IEnumerable<NodeId>>? Provider { get; set; }

    public long VisitCount =>
        _hopCount + _searches.Sum(search => search?.VisitCount ?? 0) + _indexed.Values.Sum(answer => answer.VisitCount);

    public SearchStage SearchAt(int stage) => (SearchStage)plan.Stages[stage];

    public Stepper StepperOf(int stage) => Conditions.StepperFor(SearchAt(stage), view, Holds);

    public NodeSet SeedsOf(int stage) =>
        SearchAt(stage).IsOnlyForNearAtoms && view.IsWhole ? SetOf([]) : NodesOf(SearchAt(stage).Seeds);

    /// <summary>A stage's search, which is given its seeds the first time.</summary>
    public Reachability SearchOf(int stage)
    {
        if (_searches[stage] is { } started) return started;
        var search = _searches[stage] = new Reachability(StepperOf(stage), onlyEndsMatter: !SearchAt(stage).IsExported, budget);
        if (!TryMeet(stage, search)) search.Start(SeedsOf(stage));
        return search;
    }

    /// <summary>For a stage that has run.</summary>
    public NodeSet EndsOf(int stage)
    {
        var ends = SearchedEndsOf(stage);
        if (IndexedEndsOf(stage) is not { } indexed) return ends;
        foreach (var (source, nodes) in indexed.Ends)
        {
            var hasDocumentNode = nodes[0] == 0;
            if (hasDocumentNode) ends.Add(NodeId.InDocument(source, 0));
            var bits = ends.BitsOf(view.OwnerOf(source)!.DocumentOf(source)!);
            foreach (var node in nodes[(hasDocumentNode ? 1 : 0)..]) bits.Set(node);
        }
        return ends;
    }

    public long CountEndsOf(int stage) => SearchedEndsOf(stage).Count + (IndexedEndsOf(stage)?.Count ?? 0);

    public void NoteSearches(Analysis analysis)
    {
        foreach (var (stage, search) in _searches.Index().Where(search => search.Item?.VisitCount > 0))
        {
            analysis.Note($"stage {stage + 1}", "visits by search", null, search!.VisitCount);
        }
    }

    public void SetCompared(int stage, IEnumerable<NodeId> nodes) => _compared[stage] = SetOf(nodes);

    /// <summary>The stages that a source refers to must have finished on all sites.</summary>
    public NodeSet NodesOf(NodeSource source) => _sets.TryGetValue(source, out var known) ? known : _sets[source] = source switch
    {
        ProvidedNodes provided => SetOf(Provider!(provided.Predicate)),
        EveryStart starts => WithAllGraphNodes(SetOf(IndexedBy(starts).Uncovered.Select(left => NodeId.InDocument(left.Id, 0)))),
        PossibleStarts starts => SetOf(StartsOf(starts.Path)),
        NamedNodes named => SetOf(named.Names.SelectMany(name => NodeNames.Find(view, name))),
        ReachedNodes reached when IndexedEndsOf(reached.Stage) is not null => EndsOf(reached.Stage),
        ReachedNodes reached => SearchOf(reached.Stage).NodesIn(reached.States),
        ComparedNodes compared => _compared[compared.Stage],
        _ => throw new UnreachableException(),
    };

    public static IEnumerable<NodeId> StartsIn(Partition partition) =>
        partition.DocumentIds.Select(source => NodeId.InDocument(source, 0)).Concat(GraphNodesIn(partition));

    public static IEnumerable<NodeId> GraphNodesIn(Partition partition) =>
        Enumerable.Range(0, partition.NodeNames.Count).Where(partition.HasGraphNode)
            .Select(slot => NodeId.OfGraph(partition.Layout.IdOf(partition.Site, slot)));

    /// <summary>Settles a search whose one wanted end is named, if searching from both ends can.</summary>
    private bool TryMeet(int stage, Reachability search)
    {
        if (SearchAt(stage) is not { Purpose: SearchPurpose.Ends, WantedEnds: NamedNodes wanted }) return false;
        if (NodesOf(wanted).Nodes.ToList() is not [var goal]) return false;
        var meeting = new MeetingSearch(StepperOf(stage), budget);
        var state = meeting.FinalStateAt(goal, SeedsOf(stage).Nodes);
        _hopCount += meeting.VisitCount;
        if (state >= 0) search.MarkReached(goal, state.Value);
        return state is not null;
    }

    private NodeSet SearchedEndsOf(int stage)
    {
        var automaton = SearchAt(stage).Automaton;
        return SearchOf(stage).NodesIn(automaton.States.Where(state => automaton.IsFinal[state]));
    }

    private IndexedAnswer IndexedBy(EveryStart starts) =>
        _indexed.TryGetValue(starts, out var known) ? known : _indexed[starts] = new IndexedAnswer(starts.Twig, view, budget);

    private IndexedAnswer? IndexedEndsOf(int stage) =>
        SearchAt(stage) is { Purpose: SearchPurpose.Ends, Seeds: EveryStart { Twig: not null } starts }
            ? IndexedBy(starts)
            : null;

    private IEnumerable<NodeId> StartsOf(PathExpression path)
    {
        var automaton = Automaton.Of(path, plan.Spec.Limits).WithDerived(plan.Spec.DerivedLabels);
        var search = new SearchStage(path, automaton, new EveryStart(), SearchPurpose.Candidates);
        var stepper = Conditions.StepperFor(search, view, Holds);
        var startsAnywhere = automaton.IsFinal[0] || automaton.Moves[0].Any(move => move.Step is DerivedStep);
        bool MayStart(NodeId node) =>
            node.IsGraphNode || startsAnywhere || Array.Exists(stepper.MovesOf(0), move => stepper.Follow(node, move).Count > 0);

        return view.Partitions.SelectMany(StartsIn).SelectMany(view.NodesAt).Where(MayStart);
    }

    private NodeSet SetOf(IEnumerable<NodeId> nodes)
    {
        var set = new NodeSet(view, budget);
        foreach (var node in nodes) set.Add(node);
        return set;
    }

    private NodeSet WithAllGraphNodes(NodeSet set)
    {
        foreach (var partition in view.Partitions.Where(site => site.NodeNames.Count > 0))
        {
            partition.MarkGraphNodes(set.GraphBits());
        }
        return set;
    }

    private bool Holds(Condition atom, NodeId node) =>
        (_truths.TryGetValue(atom, out var truth) ? truth : _truths[atom] = TruthOf(atom))(node);

    private Predicate<NodeId> TruthOf(Condition atom)
    {
        if (atom is IsNamed named) return NodesOf(new NamedNodes([named.Name])).Contains;
        if (!view.IsWhole || !plan.NearAtoms.TryGetValue(atom, out var near)) return NodesOf(plan.Truths[atom]).Contains;

        var conditions = new Conditions(view, Holds);
        var stepper = new Stepper(view, near.Move, conditions.Holds);
        Predicate<Hop> passes = hop => conditions.Holds(near.Test, hop.Node);
        return node =>
        {
            foreach (var move in stepper.MovesOf(0))
            {
                if (stepper.Follow(node, move).Exists(passes)) return true;
            }
            return false;
        };
    }
}
