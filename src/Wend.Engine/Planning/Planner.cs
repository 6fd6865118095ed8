using System.Diagnostics;
using Wend.Engine.Automata;
using Wend.Engine.Indexes;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Planning;

/// <summary>
/// Lowers a path to stages. A condition is decided for a set of nodes at once, by searches like any other:
/// one finds the nodes where it may be asked, one runs its path forward from them, and one runs it back from the ends.
/// </summary>
internal sealed class Planner(QuerySpec spec)
{
    private readonly List<Stage> _stages = [];
    private readonly Dictionary<Condition, NodeSource> _truths = [];
    private long _moveCount;

    /// <exception cref="ProblemException">The query is malformed or over a limit.</exception>
    public static QueryPlan Plan(QuerySpec spec)
    {
        var query = PathQuery.Parse(spec.Read(), spec.Prefixes);
        var names = spec.From.IsEmpty ? query.StartNames : spec.From;
        var purpose = spec switch
        {
            { Witness: true, CountOnly: false } => SearchPurpose.Routes,
            { Pairs: true } => SearchPurpose.Pairs,
            _ => SearchPurpose.Ends,
        };

        // A sole node("name") is the start itself, and need not be tested there.
        var path = spec.From.IsEmpty && Sequence.PartsOf(query.Path) is [TestStep { Condition: IsNamed }, .. var rest]
            ? new Sequence(rest)
            : query.Path;
        var planner = new Planner(spec);
        var answer = planner.AddSearch(path, names.IsEmpty ? new EveryStart() : new NamedNodes(names), purpose);
        return planner.Finish(query) with { AnswerStage = answer.Stage };
    }

    public QueryPlan Finish(PathQuery query) => new(spec, query, [.. _stages], _truths);

    /// <summary>Adds a search after the stages that decide its conditions, and returns its ends.</summary>
    public ReachedNodes AddSearch(PathExpression path, NodeSource seeds, SearchPurpose purpose)
    {
        if (seeds is EveryStart && purpose == SearchPurpose.Ends && spec.DerivedLabels.IsEmpty)
        {
            seeds = new EveryStart(new PathTwigs(spec.Limits).Of(path));
        }
        var automaton = Compile(path);
        var askedIn = automaton.States
            .SelectMany(
                state => automaton.Moves[state].Select(move => move.Step).OfType<TestStep>(),
                (state, test) => (state, test.Condition))
            .Where(asked => asked.Condition.PathAtoms.Any())
            .ToLookup(asked => asked.Condition, asked => asked.state);
        if (askedIn.Count > 0)
        {
            var relaxed =
                Add(new SearchStage(
                    path, automaton.LeadingTo(askedIn.SelectMany(states => states)), seeds, SearchPurpose.Candidates));
            foreach (var states in askedIn)
            {
                var candidates = new ReachedNodes(relaxed, [.. states]);
                foreach (var atom in states.Key.PathAtoms) _truths[atom] = Decide(atom, candidates);
            }
        }
        return EndsOf(new SearchStage(path, automaton, seeds, purpose));
    }

    private NodeSource Decide(Condition atom, NodeSource candidates)
    {
        switch (atom)
        {
            case Reaches { Path: var path }:
                // The way back needs no stages for its own conditions. They are decided for every node on a way
                // forward from a candidate, and what the search makes of other nodes is never asked.
                var ends = AddSearch(path, candidates, SearchPurpose.Ends);
                var back = path.Reversed();
                return EndsOf(new SearchStage(back, Compile(back), ends, SearchPurpose.Ends));
            case ComparesPaths comparison:
                var left = AddSearch(comparison.Left, candidates, SearchPurpose.Pairs).Stage;
                var right = AddSearch(comparison.Right, candidates, SearchPurpose.Pairs).Stage;
                return new ComparedNodes(Add(new ComparisonStage(left, comparison.Comparison, right)));
            default:
                throw new UnreachableException();
        }
    }

    private Automaton Compile(PathExpression path)
    {
        var automaton = Automaton.Of(path, spec.Limits).WithDerived(spec.DerivedLabels);
        spec.Limits.Check(Limit.AutomatonSize, _moveCount += automaton.MoveCount);
        return automaton;
    }

    private ReachedNodes EndsOf(SearchStage search) =>
        new(Add(search), [.. search.Automaton.States.Where(state => search.Automaton.IsFinal[state])]);

    private int Add(Stage stage)
    {
        _stages.Add(stage);
        return _stages.Count - 1;
    }
}
