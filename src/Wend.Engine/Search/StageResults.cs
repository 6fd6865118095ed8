using System.Diagnostics;
using Wend.Engine.Planning;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Search;

/// <summary>One worker's share of what a plan's stages have found, and the conditions that this decides.</summary>
internal sealed class StageResults(QueryPlan plan, GraphView view, QueryBudget budget)
{
    private readonly Reachability?[] _searches = new Reachability?[plan.Stages.Length];
    private readonly Dictionary<int, NodeSet> _compared = [];
    private readonly Dictionary<NodeSource, NodeSet> _sets = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Condition, NodeSet> _truths = [];

    public long VisitCount => _searches.Sum(search => search?.VisitCount ?? 0);

    public SearchStage SearchAt(int stage) => (SearchStage)plan.Stages[stage];

    public Stepper StepperOf(int stage)
    {
        var search = SearchAt(stage);
        if (search.Purpose != SearchPurpose.Candidates) return new Stepper(view, search.Automaton, Holds);

        HashSet<Condition> undecided = [.. search.Automaton.Moves.SelectMany(moves => moves).Select(move => move.Step).OfType<TestStep>()
            .Select(test => test.Condition).Where(condition => condition.PathAtoms.Any())];
        return new Stepper(view, search.Automaton, (condition, node) => undecided.Contains(condition) || Holds(condition, node));
    }

    /// <summary>A stage's search, which is given its seeds the first time.</summary>
    public Reachability SearchOf(int stage)
    {
        if (_searches[stage] is { } started) return started;
        var search = _searches[stage] = new Reachability(StepperOf(stage), budget);
        search.Start(NodesOf(SearchAt(stage).Seeds));
        return search;
    }

    public NodeSet EndsOf(int stage)
    {
        var automaton = SearchAt(stage).Automaton;
        return SearchOf(stage).NodesIn(automaton.States.Where(state => automaton.IsFinal[state]));
    }

    public void SetCompared(int stage, IEnumerable<NodeId> nodes) => _compared[stage] = SetOf(nodes);

    /// <summary>The stages that a source refers to must have finished on all sites.</summary>
    public NodeSet NodesOf(NodeSource source) => _sets.TryGetValue(source, out var known) ? known : _sets[source] = source switch
    {
        EveryStart => SetOf(view.Partitions.SelectMany(StartsIn)),
        NamedNodes named => SetOf(named.Names.SelectMany(name => NodeNames.Find(view, name))),
        ReachedNodes reached => SearchOf(reached.Stage).NodesIn(reached.States),
        ComparedNodes compared => _compared[compared.Stage],
        _ => throw new UnreachableException(),
    };

    private static IEnumerable<NodeId> StartsIn(Partition partition) => partition.Documents.Items
        .Select(document => NodeId.InDocument(document.Id, 0))
        .Concat(Enumerable.Range(0, partition.NodeNames.Count).Where(partition.HasGraphNode).Select(slot => NodeId.OfGraph(partition.Layout.IdOf(partition.Site, slot))));

    private NodeSet SetOf(IEnumerable<NodeId> nodes)
    {
        var set = new NodeSet(view, budget);
        foreach (var node in nodes) set.Add(node);
        return set;
    }

    private bool Holds(Condition condition, NodeId node)
    {
        switch (condition)
        {
            case TextTest test: return view.TryGetText(node, out var text) && test.Holds(text);
            case Not not: return !Holds(not.Negated, node);
            case Junction junction:
                var decisive = junction is AnyOf;
                foreach (var part in junction.Parts)
                {
                    if (Holds(part, node) == decisive) return decisive;
                }
                return !decisive;
            default:
                if (!_truths.TryGetValue(condition, out var truth))
                {
                    _truths[condition] = truth = NodesOf(condition is IsNamed named ? new NamedNodes([named.Name]) : plan.Truths[condition]);
                }
                return truth.Contains(node);
        }
    }
}
