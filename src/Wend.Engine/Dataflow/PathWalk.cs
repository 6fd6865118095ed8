using System.Collections.Immutable;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Paths.Automata;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Dataflow;

/// <summary>
/// A path as rules follow it. A <b>position</b> is a state of its automaton, <see cref="End"/>, or a <b>pause</b> before a move
/// that only a predicate can make.
/// </summary>
internal sealed class PathWalk
{
    public const int End = -1;

    private readonly Dictionary<Move, (int Position, bool InDocumentsToo)> _pauses = [];

    public PathWalk(PathExpression path, ImmutableArray<string> derivedLabels, Limits limits)
    {
        Automaton = Automaton.Of(path, limits).WithDerived(derivedLabels);
        foreach (var move in Automaton.Moves.SelectMany(moves => moves))
        {
            Condition[] atoms = [.. (move.Step as TestStep)?.Condition.PathAtoms ?? []];
            if (move.Step is not DerivedStep && atoms is []) continue;
            var isDecidedThere = atoms is not [] && atoms.All(atom => PathNeeds.StaysInDocument(atom, derivedLabels));
            _pauses.TryAdd(move, (Automaton.StateCount + _pauses.Count, !isDecidedThere));
        }
    }

    public Automaton Automaton { get; }

    public IEnumerable<(int Position, Move Move)> Pauses => _pauses.Select(pause => (pause.Value.Position, pause.Key));

    /// <summary>Whether one step always reaches the end.</summary>
    public bool IsOneHop => Automaton.Moves[0].All(move => move.Step is EdgeStep && Automaton.Moves[move.Target] is []);

    public int? PauseBefore(Move move, NodeId node) =>
        _pauses.TryGetValue(move, out var pause) && (pause.InDocumentsToo || node.IsGraphNode) ? pause.Position : null;
}
