using System.Collections.Immutable;
using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Indexes;
using Wend.Engine.Runtime;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Planning;

/// <summary>
/// A straight-line program over sets of nodes that stay at their sites. A path's search comes after the stages that
/// decide its conditions. The number of stages depends on the query alone.
/// </summary>
/// <param name="Spec">The query.</param>
/// <param name="Query">Its parsed form.</param>
/// <param name="Stages">In the order in which they run.</param>
/// <param name="Truths">For each path atom, the nodes where it holds, among those where it is asked.</param>
internal sealed record QueryPlan(
    QuerySpec Spec, PathQuery Query, ImmutableArray<Stage> Stages, IReadOnlyDictionary<Condition, NodeSource> Truths)
{
    /// <summary>The search whose ends are the answer, or -1 if the searches are the leaves of a dataflow.</summary>
    public int AnswerStage { get; init; } = -1;

    /// <summary>The searches whose ends or pairs a dataflow reads.</summary>
    public ImmutableArray<int> Leaves { get; init; } = [];

    /// <summary>The path atoms that a worker with all the sites decides on the spot.</summary>
    public required IReadOnlyDictionary<Condition, NearAtom> NearAtoms { get; init; }

    /// <summary>Every name that the query uses for a node.</summary>
    public ImmutableArray<string> Names { get; } = [.. Spec.From.Union(Query.StartNames)];

    public ViewInterest Interest
    {
        get
        {
            SearchStage[] searches = [.. Stages.OfType<SearchStage>()];
            var steps = searches.SelectMany(search => search.Automaton.Moves).SelectMany(moves => moves, (_, move) => move.Step);
            var wantsAll = searches.Any(search => search.Seeds is EveryStart or NamedNodes && !search.Automaton.StartsWithEdge);
            return ViewInterest.InSteps(steps) with { WantsAll = wantsAll };
        }
    }
}

/// <summary>A path atom that holds if one move leads to a node which passes a test of its text.</summary>
internal sealed record NearAtom(Automaton Move, Condition Test);

internal abstract record Stage;

internal enum SearchPurpose
{
    /// <summary>Finds where conditions may be asked, by taking all that follow a path to hold.</summary>
    Candidates,

    /// <summary>Finds where the path can end.</summary>
    Ends,

    /// <summary>Finds which start leads to which end.</summary>
    Pairs,

    /// <summary>As for pairs, keeping every step on the way.</summary>
    Routes,
}

internal sealed record SearchStage(PathExpression Path, Automaton Automaton, NodeSource Seeds, SearchPurpose Purpose) : Stage
{
    /// <summary>Whether it serves only to decide <see cref="QueryPlan.NearAtoms"/>.</summary>
    public bool IsOnlyForNearAtoms { get; init; }

    /// <summary>The only ends that count, if not all do. A search for ends may give others too.</summary>
    public NodeSource? WantedEnds { get; init; }

    /// <summary>Whether the coordinator needs the product graph that the search reached, and not only its nodes.</summary>
    public bool IsExported => Purpose is SearchPurpose.Pairs or SearchPurpose.Routes;

    /// <summary>The conditions that the search really tests.</summary>
    public HashSet<Condition> DecidedConditions { get; } =
    [
        .. Automaton.Moves.SelectMany(moves => moves).Select(move => move.Step).OfType<TestStep>()
            .Select(test => test.Condition)
            .Where(condition => Purpose != SearchPurpose.Candidates || !condition.PathAtoms.Any()),
    ];
}

/// <summary>Compares, at the coordinator, the texts that two earlier stages pair with each start.</summary>
internal sealed record ComparisonStage(int Left, ComparesPaths Test, int Right) : Stage;

/// <summary>A description of a set of nodes, of which each site works out its own share.</summary>
internal abstract record NodeSource;

/// <summary>Every document node and every graph node.</summary>
/// <param name="Twig">
/// The whole path, if summaries can answer it. A query's search then leaves out the documents that they cover.
/// </param>
internal sealed record EveryStart(Twig? Twig = null) : NodeSource;

/// <summary>
/// The graph nodes, and the nodes of documents from which a path's first step may lead somewhere. Not for views.
/// </summary>
internal sealed record PossibleStarts(PathExpression Path) : NodeSource;

internal sealed record NamedNodes(ImmutableArray<string> Names) : NodeSource;

/// <summary>The nodes that a search reached in any of some states.</summary>
internal sealed record ReachedNodes(int Stage, ImmutableArray<int> States) : NodeSource;

/// <summary>The nodes that a dataflow has derived for a predicate.</summary>
internal sealed record ProvidedNodes(string Predicate) : NodeSource;

/// <summary>The starts for which a <see cref="ComparisonStage"/> held.</summary>
internal sealed record ComparedNodes(int Stage) : NodeSource;
