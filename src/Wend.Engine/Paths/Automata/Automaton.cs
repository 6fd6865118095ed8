using System.Collections.Immutable;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Automata;

internal readonly record struct Move(Step Step, int Target);

/// <summary>
/// A path as states and moves, starting in state 0. It depends on the query alone, so every site that compiles
/// the query numbers the states alike. An edge may match several of a state's steps, as <c>a</c> matches <c>a</c> and <c>_</c>.
/// </summary>
/// <param name="Moves">By state.</param>
/// <param name="IsFinal">By state.</param>
/// <param name="IsDeterministic">Whether no state has two moves on one step, and there is no empty move.</param>
internal sealed record Automaton(Move[][] Moves, bool[] IsFinal, bool IsDeterministic)
{
    public int StateCount => Moves.Length;

    public int MoveCount => Moves.Sum(moves => moves.Length);

    public IEnumerable<int> States => Enumerable.Range(0, StateCount);

    public bool ReturnsToStart => Moves.Any(moves => moves.Any(move => move.Target == 0));

    /// <summary>
    /// Whether every way out of a start is along an edge. A source with none of the labels then leaves no trace in a search.
    /// </summary>
    public bool StartsWithEdge => !IsFinal[0] && Array.TrueForAll(Moves[0], move => move.Step is EdgeStep or DerivedStep);

    /// <summary>Minimal and deterministic if that fits a budget of states, else as the path is written.</summary>
    public static Automaton Of(PathExpression path, Limits limits)
    {
        var written = ThompsonConstruction.Build(path, limits);
        return SubsetConstruction.TryBuild(written) is { } deterministic ? Minimisation.Of(deterministic) : written;
    }

    /// <summary>The same, with a move along derived edges beside each move along one of some labels.</summary>
    public Automaton WithDerived(ImmutableArray<string> labels)
    {
        IEnumerable<Move> Beside(Move move) =>
            move.Step is EdgeStep { Test: NamedLabel named } edge && labels.Contains(named.Name)
                ? [move, move with { Step = new DerivedStep(named.Name, edge.Backward) }]
                : [move];

        return labels.IsEmpty ? this : this with { Moves = [.. Moves.Select(moves => moves.SelectMany(Beside).ToArray())] };
    }

    /// <summary>
    /// The same states with only the moves that can lead to one of <paramref name="goals"/>, which become the final ones.
    /// </summary>
    public Automaton LeadingTo(IEnumerable<int> goals)
    {
        var sources = States.SelectMany(state => Moves[state], (state, move) => (state, move.Target))
            .ToLookup(move => move.Target, move => move.state);
        HashSet<int> finals = [.. goals];
        HashSet<int> useful = [.. finals];
        for (Stack<int> pending = new(useful); pending.TryPop(out var state);)
        {
            foreach (var source in sources[state].Where(useful.Add)) pending.Push(source);
        }
        return new(
            [.. Moves.Select(moves => Array.FindAll(moves, move => useful.Contains(move.Target)))],
            [.. States.Select(finals.Contains)],
            IsDeterministic);
    }
}
