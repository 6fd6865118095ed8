using System.Diagnostics;
using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Indexes;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Planning;

/// <summary>
/// Lowers a path to stages. A condition is decided for a set of nodes at once, by searches like any other:
/// one finds the nodes where it may be asked, one runs its path forward from them, and one runs it back from the ends.
/// </summary>
internal sealed class Planner(QuerySpec spec)
{
    private readonly List<Stage> _stages = [];
    private readonly Dictionary<Condition, NodeSource> _truths = [];
    private readonly Dictionary<Condition, NearAtom> _nearAtoms = [];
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
        NodeSource starts = names.IsEmpty ? new EveryStart() : new NamedNodes(names);
        var answer = purpose == SearchPurpose.Ends ? planner.AddEnds(path, starts) : planner.AddSearch(path, starts, purpose);
        return planner.Finish(query) with { AnswerStage = answer.Stage };
    }

    public int StageCount => _stages.Count;

    public QueryPlan Finish(PathQuery query) => new(spec, query, [.. _stages], _truths) { NearAtoms = _nearAtoms };

    /// <summary>Adds a search after the stages that decide its conditions, and returns its ends.</summary>
    public ReachedNodes AddSearch(PathExpression path, NodeSource seeds, SearchPurpose purpose, NodeSource? wantedEnds = null)
    {
        if (seeds is EveryStart && purpose == SearchPurpose.Ends) seeds = new EveryStart(TwigOf(path));
        var automaton = Compile(path);
        var askedIn = automaton.States
            .SelectMany(
                state => automaton.Moves[state].Select(move => move.Step).OfType<TestStep>(),
                (state, test) => (state, test.Condition))
            .Where(asked => asked.Condition.PathAtoms.Any())
            .ToLookup(asked => asked.Condition, asked => asked.state);
        int? relaxed = null;
        foreach (var states in askedIn)
        {
            var isOnlyAtSeeds =
                seeds is ReachedNodes or ProvidedNodes && states.All(state => state == 0) && !automaton.ReturnsToStart;
            var candidates = isOnlyAtSeeds ? seeds : new ReachedNodes(relaxed ??= AddRelaxed(), [.. states]);
            foreach (var atom in states.Key.PathAtoms) _truths[atom] = Decide(atom, candidates);
        }
        return EndsOf(new SearchStage(path, automaton, seeds, purpose) { WantedEnds = wantedEnds });

        int AddRelaxed()
        {
            var toCandidates = automaton.LeadingTo(askedIn.SelectMany(states => states));
            return Add(new SearchStage(path, toCandidates, seeds, SearchPurpose.Candidates)
            {
                IsOnlyForNearAtoms = askedIn.SelectMany(asked => asked.Key.PathAtoms).All(atom => AsNear(atom) is not null),
            });
        }
    }

    /// <summary>Adds the searches for the ends of a path.</summary>
    public ReachedNodes AddEnds(PathExpression path, NodeSource seeds)
    {
        // ends(p[c]q) = ends([c]q) from ends(p). So p is searched once, and not a second time to find where c is asked.
        var parts = Sequence.PartsOf(path);
        var cut = parts.TakeWhile(part => !HasPathAtoms(part)).Count();
        if (cut > 0 && cut < parts.Length && (seeds is not EveryStart || TwigOf(path) is null))
        {
            (seeds, path) = (AddSearch(new Sequence(parts[..cut]), seeds, SearchPurpose.Ends), new Sequence(parts[cut..]));
        }
        return AddSearch(path, seeds, SearchPurpose.Ends);
    }

    private static bool HasPathAtoms(PathExpression path) =>
        path.Pieces().Any(piece => piece is TestStep test && test.Condition.PathAtoms.Any());

    private Twig? TwigOf(PathExpression path) => spec.DerivedLabels.IsEmpty ? new PathTwigs(spec.Limits).Of(path) : null;

    // Only a child's text is tested, since a parent or a link's target could be read again for each of many nodes.
    private NearAtom? AsNear(Condition atom)
    {
        if (_nearAtoms.TryGetValue(atom, out var known)) return known;
        if (atom is not Reaches reaches || Sequence.PartsOf(reaches.Path) is not [var move, .. var tests]) return null;
        var isNear = spec.DerivedLabels.IsEmpty
            && move.Pieces().All(piece => piece is Choice or EdgeStep or LinkStep)
            && (tests is [] || move.Pieces().All(piece => piece is Choice or EdgeStep { Backward: false }))
            && tests.All(part => part is TestStep && !HasPathAtoms(part));
        return isNear
            ? _nearAtoms[atom] = new(Compile(move), new AllOf([.. tests.Cast<TestStep>().Select(test => test.Condition)]))
            : null;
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
                var isNear = AsNear(atom) is not null;
                if (isNear) _stages[ends.Stage] = (SearchStage)_stages[ends.Stage] with { IsOnlyForNearAtoms = true };
                return EndsOf(new SearchStage(back, Compile(back), ends, SearchPurpose.Ends) { IsOnlyForNearAtoms = isNear });
            case ComparesPaths comparison:
                var left = AddSearch(comparison.Left, candidates, SearchPurpose.Pairs).Stage;
                var right = AddSearch(comparison.Right, candidates, SearchPurpose.Pairs).Stage;
                return new ComparedNodes(Add(new ComparisonStage(left, comparison, right)));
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
