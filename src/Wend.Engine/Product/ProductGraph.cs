using System.Runtime.InteropServices;
using Wend.Engine.Search;

namespace Wend.Engine.Product;

/// <summary>
/// A piece of the product of the data and an automaton, as an explicit graph. A vertex is a terminal unless its
/// state is <see cref="Interior"/>, and the pieces of different sites are joined at terminals with equal keys.
/// </summary>
/// <param name="Keys">By vertex.</param>
/// <param name="Edges">The edges.</param>
internal sealed record ProductGraph(Visit[] Keys, Digraph Edges)
{
    /// <summary>The state of a terminal that leads to a seed.</summary>
    public const int Start = -1;

    /// <summary>The state of a terminal that all of a node's final states lead to.</summary>
    public const int End = -2;

    public const int Interior = -3;

    /// <summary>The step of an edge that stays on its node.</summary>
    public const int NoStep = -1;

    /// <summary>For routes: each edge's step, as an index into <see cref="StepNames"/> or <see cref="NoStep"/>.</summary>
    public int[] Steps { get; init; } = [];

    public string[] StepNames { get; init; } = [];

    public IEnumerable<int> VerticesIn(int state) =>
        Enumerable.Range(0, Keys.Length).Where(vertex => Keys[vertex].State == state);

    public static ProductGraph Join(IReadOnlyList<ProductGraph> pieces)
    {
        if (pieces is [var whole]) return whole;

        List<Visit> keys = [];
        Dictionary<Visit, int> terminals = [];
        List<(int From, int To)> edges = [];
        List<int> steps = [];
        List<string> stepNames = [];
        foreach (var piece in pieces)
        {
            var joined = Array.ConvertAll(piece.Keys, key =>
            {
                if (key.State != Interior && !terminals.TryAdd(key, keys.Count)) return terminals[key];
                keys.Add(key);
                return keys.Count - 1;
            });
            for (var vertex = 0; vertex < joined.Length; vertex++)
            {
                foreach (var next in piece.Edges.Successors(vertex)) edges.Add((joined[vertex], joined[next]));
            }
            steps.AddRange(piece.Steps.Select(step => step == NoStep ? step : step + stepNames.Count));
            stepNames.AddRange(piece.StepNames);
        }

        var places = new int[steps.Count];
        var graph = Digraph.Of(keys.Count, CollectionsMarshal.AsSpan(edges), places);
        var placedSteps = new int[steps.Count];
        for (var edge = 0; edge < places.Length; edge++) placedSteps[places[edge]] = steps[edge];
        return new ProductGraph([.. keys], graph) { Steps = placedSteps, StepNames = [.. stepNames] };
    }
}
