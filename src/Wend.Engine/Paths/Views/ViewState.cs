using Wend.Engine.Paths.Planning;
using Wend.Graph;

namespace Wend.Engine.Paths.Views;

/// <summary>
/// All that a worker keeps of a view from one version to the next: an operator for each stage, and the sets between them.
/// </summary>
internal sealed class ViewState
{
    private const int BytesPerVertex = 200;
    private const int BytesPerRow = 40;

    private readonly Dictionary<NodeSource, ChangingNodes> _sets = new(ReferenceEqualityComparer.Instance);
    private readonly List<ChangingNodes>[][] _watchers;

    public ViewState(QueryPlan plan, Func<NodeId, bool> isOwn)
    {
        _watchers = [.. plan.Stages.Select(stage => new List<ChangingNodes>[(stage as SearchStage)?.Automaton.StateCount ?? 0])];
        Searches = [.. _watchers.Select(watchers => new RankedReachability(isOwn, (vertex, weight) =>
        {
            foreach (var set in watchers[vertex.State])
            {
                set.Add(new Reached(set.HasOrigins ? vertex.Origin : 0, vertex.Node), weight);
            }
        }))];

        foreach (var (number, stage) in plan.Stages.Index())
        {
            if (stage is ComparisonStage compare) Joins[number] = new TextJoin(compare.Test);
            if (stage is SearchStage { Automaton: var automaton } search
                && (search.IsExported || number == plan.AnswerStage || plan.Leaves.Contains(number)))
            {
                Ends[number] = Watch(
                    new ReachedNodes(number, [.. automaton.States.Where(state => automaton.IsFinal[state])]), hasOrigins: true);
            }
        }
        foreach (var source in plan.Stages.OfType<SearchStage>().Select(stage => stage.Seeds).Concat(plan.Truths.Values))
        {
            if (source is ReachedNodes reached && !_sets.ContainsKey(source)) Watch(reached, hasOrigins: false);
            if (source is ComparedNodes compared) _sets[source] = Joins[compared.Stage].Holding;
        }
        IsWatched = Array.ConvertAll(_watchers, watchers => Array.ConvertAll(watchers, sets => sets is not null));
    }

    /// <summary>By stage.</summary>
    public RankedReachability[] Searches { get; }

    /// <summary>By stage and state, whether some set follows the nodes reached in it.</summary>
    public bool[][] IsWatched { get; }

    /// <summary>By stage, for the answer, the leaves and the searches whose texts are compared.</summary>
    public Dictionary<int, ChangingNodes> Ends { get; } = [];

    public Dictionary<int, TextJoin> Joins { get; } = [];

    /// <summary>An estimate.</summary>
    public long MemoryBytes
    {
        get
        {
            long bytes = 0;
            foreach (var search in Searches) bytes += (long)BytesPerVertex * search.Count;
            foreach (var join in Joins.Values) bytes += BytesPerVertex * join.Count;
            foreach (var set in _sets.Values) bytes += BytesPerRow * set.Count;
            return bytes;
        }
    }

    public ChangingNodes this[NodeSource source] => _sets[source];

    public void EndStep()
    {
        foreach (var set in _sets.Values) set.EndStep();
    }

    private ChangingNodes Watch(ReachedNodes source, bool hasOrigins)
    {
        var set = _sets[source] = new ChangingNodes { HasOrigins = hasOrigins };
        foreach (var state in source.States) (_watchers[source.Stage][state] ??= []).Add(set);
        return set;
    }
}
