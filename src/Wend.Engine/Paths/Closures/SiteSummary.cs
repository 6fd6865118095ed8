using System.Runtime.CompilerServices;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Product;
using Wend.Engine.Paths.Search;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Closures;

/// <summary>
/// Which visits to other workers follow from each visit that they could send to one worker. It depends on the automaton and not
/// on the starts, so it is kept for later queries. It is maintained as a view is, from the edges that have changed, but only when
/// a query asks for it: so writes pay nothing for it.
/// </summary>
/// <param name="Graph">It has a vertex for every visit that can be sent, also for one that leads to no other worker.</param>
/// <param name="Coverage">The version for which it holds.</param>
internal sealed record SiteSummary(ProductGraph Graph, Coverage Coverage)
{
    /// <summary>A change that affects more than one in so many moves or vertices is cheaper to meet with a new summary.</summary>
    private const int MovesPerPatchedMove = 8;

    private const int MostKeptForSite = 8;

    /// <summary>A guess, which includes the nodes that are passed on the way to the links.</summary>
    private const int UsualLinksOfSource = 100;

    // A site's table of names is the same object in all its versions, and goes when the site leaves this process.
    private static readonly ConditionalWeakTable<NameTable, Recent<string, SiteSummary>> Kept = [];

    /// <summary>It changes when the graph does.</summary>
    public Guid Id { get; private init; } = Guid.NewGuid();

    /// <summary>If it was made by a patch, that and the id of the summary before.</summary>
    public (Guid Before, SummaryPatch Patch)? Origin { get; private init; }

    private int PatchedVertexCount { get; init; }

    /// <summary>What names a search's summaries, or null if its conditions depend on other stages or on names.</summary>
    public static string? KeyOf(SearchStage search)
    {
        var steps = search.Automaton.Moves.SelectMany(moves => moves, (_, move) => move.Step);
        static bool LooksElsewhere(Condition condition) => condition.Atoms.Any() || condition.HasCast;
        if (steps.Any(step => step is DerivedStep || (step is TestStep test && LooksElsewhere(test.Condition)))) return null;

        var states = search.Automaton.Moves.Select(moves => string.Join(',', moves.Select(move => $"{move.Step} {move.Target}")));
        return string.Join('\n', states);
    }

    /// <summary>The kept summary if it still holds, and about how many moves it would cost to have one if it does not.</summary>
    public static (SiteSummary? Summary, long MoveCount) Find(SearchStage search, Stepper stepper)
    {
        var moveCount = MoveCountOf(stepper);
        if (ChangesSinceKept(search, stepper.View) is not var (kept, changes)) return (null, moveCount);
        return (changes is [] ? kept : null, moveCount / MovesPerPatchedMove);
    }

    /// <param name="search">Its automaton.</param>
    /// <param name="stepper">The version.</param>
    /// <param name="explore">Gives the part of the product graph that some inputs reach.</param>
    /// <param name="budget">Pays for the work.</param>
    public static SiteSummary For(
        SearchStage search, Stepper stepper, Func<HashSet<Visit>, ProductGraph> explore, QueryBudget budget)
    {
        ProductGraph Summarise(HashSet<Visit> inputs) => WithAll(inputs, Summary.Of(explore(inputs), IsTerminal, budget));

        var coverage = new Coverage(search, stepper.View);
        var maintained = ChangesSinceKept(search, stepper.View) is var (kept, changes)
            ? kept.After(changes, stepper, Summarise)
            : null;
        var summary = maintained is null
            ? new SiteSummary(Summarise(BorderInputs.Find(stepper, budget)), coverage)
            : maintained with { Coverage = coverage };
        if (KeyOf(search, stepper.View) is { } key) KeptFor(stepper.View).Keep(key, summary, summary.Graph.Bytes);
        return summary;
    }

    private static bool IsTerminal(Visit key) => key.State != ProductGraph.Interior;

    private static ProductGraph WithAll(HashSet<Visit> inputs, ProductGraph summary)
    {
        Visit[] deadEnds = [.. inputs.Except(summary.Keys)];
        int[] first = [.. summary.Edges.First, .. Enumerable.Repeat(summary.Edges.First[^1], deadEnds.Length)];
        return new ProductGraph([.. summary.Keys, .. deadEnds], summary.Edges with { First = first });
    }

    private static long MoveCountOf(Stepper stepper) => stepper.Automaton.States.SelectMany(stepper.MovesOf).Sum(move =>
        move.Step is LinkStep
            ? stepper.View.Partitions.Sum(site => (long)site.SourceNames.Count) * UsualLinksOfSource
            : move.Filters.SelectMany(filter => filter?.Tables ?? []).Sum(table => (long)table.Far.Length));

    private static Recent<string, SiteSummary> KeptFor(GraphView view) =>
        Kept.GetValue(view.Partitions[0].SourceNames, _ => new(MostKeptForSite));

    private static string? KeyOf(SearchStage search, GraphView view) =>
        KeyOf(search) is { } key ? $"{string.Join(',', view.Partitions.Select(site => site.Site))}\n{key}" : null;

    /// <summary>The kept summary, with the changes since then to edges that the automaton can follow.</summary>
    private static (SiteSummary Kept, ChangedEdge[] Changes)? ChangesSinceKept(SearchStage search, GraphView view)
    {
        if (KeyOf(search, view) is not { } key || KeptFor(view).Find(key) is not { } kept) return null;
        if (kept.Coverage.ChangesIn(view) is not { } changes) return null;

        EdgeStep[] steps = [.. search.Automaton.Moves.SelectMany(moves => moves, (_, move) => move.Step).OfType<EdgeStep>()];
        return (kept, [.. changes.Where(change => Array.Exists(steps, step => step.Test.Matches(change.Label)))]);
    }

    /// <summary>Null if a new summary would be cheaper.</summary>
    private SiteSummary? After(ChangedEdge[] changes, Stepper stepper, Func<HashSet<Visit>, ProductGraph> summarise)
    {
        if (changes is []) return this;
        if (PatchedVertexCount > Graph.Keys.Length / MovesPerPatchedMove) return null;
        if (AffectedInputs.Find(stepper, changes, MoveCountOf(stepper) / MovesPerPatchedMove) is not { } inputs) return null;
        if (inputs.Count == 0) return this;

        int[] retired = [.. Enumerable.Range(0, Graph.Keys.Length).Where(vertex => inputs.Contains(Graph.Keys[vertex]))];
        var patch = new SummaryPatch(retired, summarise(inputs));
        return new SiteSummary(patch.ApplyTo(Graph), Coverage)
        {
            Origin = (Id, patch),
            PatchedVertexCount = PatchedVertexCount + patch.Added.Keys.Length,
        };
    }
}
