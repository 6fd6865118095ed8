using System.Runtime.InteropServices;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Product;

/// <summary>What a product graph is built for, which decides its terminals besides the crossings.</summary>
internal enum ProductUse
{
    /// <summary>No starts and no ends.</summary>
    Crossings,

    /// <summary>A start for each seed, and an end for each node reached in a final state.</summary>
    Pairs,

    /// <summary>As for pairs, and each edge keeps its step.</summary>
    Routes,
}

/// <summary>
/// Builds the part of the product graph that lies on a worker's sites and is reached from its seeds and inputs.
/// </summary>
internal sealed class ProductExplorer(Stepper stepper, ProductUse use, QueryBudget budget)
{
    private const int BytesPerVertex = 96;
    private const int BytesPerEdge = 16;

    private readonly List<Visit> _keys = [];
    private readonly Dictionary<Visit, int> _numbers = [];
    private readonly List<int> _first = [0];
    private readonly List<int> _targets = [];
    private readonly List<int> _steps = [];
    private readonly OrderedDictionary<string, bool> _stepNames = [];

    /// <summary>If set, only these nodes are ends.</summary>
    public NodeSet? WantedEnds { get; init; }

    public long VisitCount { get; private set; }

    public ProductGraph Explore(IEnumerable<NodeId> seeds, IReadOnlyCollection<Visit> inputs)
    {
        // Vertices get their edges in the order of their numbers: first starts and inputs, then what they reach.
        _keys.AddRange(seeds.Select(seed => new Visit(seed, ProductGraph.Start)));
        _keys.AddRange(inputs);
        var entryCount = _keys.Count;
        for (var vertex = 0; vertex < _keys.Count; vertex++)
        {
            budget.CheckCancelled();
            var key = _keys[vertex];
            if (vertex < entryCount) ExpandEntry(key);
            else if (key.State >= 0 && stepper.View.Owns(key.Node)) Expand(vertex, key);
            budget.Charge(BytesPerVertex + (BytesPerEdge * (long)(_targets.Count - _first[^1])));
            _first.Add(_targets.Count);
        }
        var edges = new Digraph([.. _first], [.. _targets]);
        return new ProductGraph([.. _keys], edges) { Steps = [.. _steps], StepNames = [.. _stepNames.Keys] };
    }

    private void ExpandEntry(Visit entry)
    {
        if (entry.State == ProductGraph.Start)
        {
            AddEdge(new Visit(entry.Node, 0));
            return;
        }
        foreach (var hop in stepper.Land(entry.Node)) AddEdge(new Visit(hop.Node, entry.State));
    }

    private void Expand(int vertex, Visit visit)
    {
        VisitCount++;
        _keys[vertex] = visit with { State = ProductGraph.Interior };
        var isEnd = stepper.Automaton.IsFinal[visit.State] && WantedEnds?.Contains(visit.Node) != false;
        if (isEnd && use != ProductUse.Crossings)
        {
            AddEdge(visit with { State = ProductGraph.End });
        }
        foreach (var move in stepper.MovesOf(visit.State))
        {
            foreach (var hop in stepper.Follow(visit.Node, move))
            {
                AddEdge(
                    new Visit(hop.Node, move.Target),
                    use == ProductUse.Routes ? NumberOf(move.Step, hop.Label) : ProductGraph.NoStep);
            }
        }
    }

    private void AddEdge(Visit to, int step = ProductGraph.NoStep)
    {
        ref var number = ref CollectionsMarshal.GetValueRefOrAddDefault(_numbers, to, out var isKnown);
        if (!isKnown)
        {
            number = _keys.Count;
            _keys.Add(to);
        }
        _targets.Add(number);
        if (use == ProductUse.Routes) _steps.Add(step);
    }

    private int NumberOf(Step step, Label? label)
    {
        if (step is TestStep) return ProductGraph.NoStep;
        _stepNames.TryAdd(
            step is EdgeStep edge ? (edge.Backward ? "^" : "") + label!.Written : step.ToString(), true, out var number);
        return number;
    }
}
