using System.Collections.Immutable;
using Wend.Engine.Paths.Automata;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Dataflow.Plans;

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
        Path = path;
        Automaton = Automaton.Of(Expanded(path), limits).WithDerived(derivedLabels);
        foreach (var move in Automaton.Moves.SelectMany(moves => moves))
        {
            Condition[] atoms = [.. (move.Step as TestStep)?.Condition.PathAtoms ?? []];
            if (move.Step is not DerivedStep && atoms is []) continue;
            var isDecidedThere = atoms is not [] && atoms.All(atom => StaysInDocument(atom, derivedLabels));
            _pauses.TryAdd(move, (Automaton.StateCount + _pauses.Count, !isDecidedThere));
        }
    }

    public PathExpression Path { get; }

    public Automaton Automaton { get; }

    public IEnumerable<(int Position, Move Move)> Pauses => _pauses.Select(pause => (pause.Value.Position, pause.Key));

    /// <summary>Whether one step always reaches the end.</summary>
    public bool IsOneHop => Automaton.Moves[0].All(move => move.Step is EdgeStep && Automaton.Moves[move.Target] is []);

    /// <summary>Whether a condition at a node of a document looks only at that document.</summary>
    public static bool StaysInDocument(Condition atom, ICollection<string> derivedLabels) =>
        !atom.Paths.SelectMany(path => path.AllSteps())
            .Any(step => step is LinkStep || (step is EdgeStep { Test: NamedLabel named } && derivedLabels.Contains(named.Name)));

    public int? PauseBefore(Move move, NodeId node) =>
        _pauses.TryGetValue(move, out var pause) && (pause.InDocumentsToo || node.IsGraphNode) ? pause.Position : null;

    // "And" is a sequence and "or" a choice, so that a test which follows a path is one atom, or its negation.
    private static PathExpression Expanded(Condition condition, bool isNegated) => condition switch
    {
        Not not when not.PathAtoms.Any() => Expanded(not.Negated, !isNegated),
        Junction junction when junction.PathAtoms.Any() => junction is AllOf != isNegated
            ? new Sequence([.. junction.Parts.Select(part => Expanded(part, isNegated))])
            : new Choice([.. junction.Parts.Select(part => Expanded(part, isNegated))]),
        _ => new TestStep(isNegated ? new Not(condition) : condition),
    };

    private static PathExpression Expanded(PathExpression path) => path.With(step =>
        step is TestStep test && test.Condition.PathAtoms.Any() ? Expanded(test.Condition, isNegated: false) : step);
}
