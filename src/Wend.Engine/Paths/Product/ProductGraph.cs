using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wend.Engine.Paths.Search;
using Wend.Graph.Collections;

namespace Wend.Engine.Paths.Product;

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

    public long Bytes =>
        ((long)Keys.Length * (Unsafe.SizeOf<Visit>() + sizeof(int)))
        + (sizeof(int) * ((long)Edges.Targets.Length + Steps.Length));

    public IEnumerable<int> VerticesIn(int state) =>
        Enumerable.Range(0, Keys.Length).Where(vertex => Keys[vertex].State == state);

    public GraphPiece Packed() => new(
        Packing.Pack<Visit>(Keys), Packing.Pack<int>(Edges.First), Packing.Pack<int>(Edges.Targets), Packing.Pack<int>(Steps),
        StepNames);

    /// <param name="pieces">The pieces.</param>
    /// <param name="numbers">If given, takes for each piece the numbers that its vertices have in the whole.</param>
    public static ProductGraph Join(IReadOnlyList<ProductGraph> pieces, List<int[]>? numbers = null)
    {
        if (pieces is [var whole] && numbers is null) return whole;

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
            numbers?.Add(joined);
            for (var vertex = 0; vertex < joined.Length; vertex++)
            {
                foreach (var next in piece.Edges.Successors(vertex)) edges.Add((joined[vertex], joined[next]));
            }
            steps.AddRange(piece.Steps.Select(step => step == NoStep ? step : step + stepNames.Count));
            stepNames.AddRange(piece.StepNames);
        }

        var positions = new int[steps.Count];
        var graph = Digraph.Of(keys.Count, CollectionsMarshal.AsSpan(edges), positions);
        var sortedSteps = new int[steps.Count];
        for (var edge = 0; edge < positions.Length; edge++) sortedSteps[positions[edge]] = steps[edge];
        return new ProductGraph([.. keys], graph) { Steps = sortedSteps, StepNames = [.. stepNames] };
    }
}

/// <summary>A <see cref="ProductGraph"/> as it is sent.</summary>
internal sealed record GraphPiece(byte[] Keys, byte[] First, byte[] Targets, byte[] Steps, string[] StepNames)
{
    public long Size => (long)Keys.Length + First.Length + Targets.Length + Steps.Length + Packing.SizeOf(StepNames);

    public ProductGraph Unpacked() =>
        new([.. Packing.Unpack<Visit>(Keys)], new Digraph([.. Packing.Unpack<int>(First)], [.. Packing.Unpack<int>(Targets)]))
        {
            Steps = [.. Packing.Unpack<int>(Steps)],
            StepNames = StepNames,
        };
}
