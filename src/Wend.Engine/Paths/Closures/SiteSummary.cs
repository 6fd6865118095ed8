using System.Runtime.CompilerServices;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Product;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Closures;

/// <summary>
/// Which visits to other workers follow from each visit that they could send to one worker. It depends on the automaton and not
/// on the starts, so it is kept for later queries until the edges or links that it covers change.
/// </summary>
internal sealed class SiteSummary
{
    private const int MostKeptForSite = 8;

    /// <summary>A guess, which includes the nodes that are passed on the way to the links.</summary>
    private const int UsualLinksOfSource = 100;

    // A site's table of names is the same object in all its versions, and goes when the site leaves this process.
    private static readonly ConditionalWeakTable<NameTable, Recent<string, SiteSummary>> Kept = [];

    // Weak, so that a summary keeps no version alive.
    private readonly WeakReference[] _covered;

    private SiteSummary(ProductGraph graph, object[] covered) =>
        (Graph, _covered) = (graph, Array.ConvertAll(covered, part => new WeakReference(part)));

    public Guid Id { get; } = Guid.NewGuid();

    /// <summary>It has a vertex for every visit that can be sent, also for one that leads to no other worker.</summary>
    public ProductGraph Graph { get; }

    /// <summary>What names a search's summaries, or null if its conditions depend on other stages or on names.</summary>
    public static string? KeyOf(SearchStage search)
    {
        var steps = search.Automaton.Moves.SelectMany(moves => moves, (_, move) => move.Step);
        if (steps.Any(step => step is DerivedStep || (step is TestStep test && test.Condition.Atoms.Any()))) return null;

        var states = search.Automaton.Moves.Select(moves => string.Join(',', moves.Select(move => $"{move.Step} {move.Target}")));
        return string.Join('\n', states);
    }

    public static SiteSummary? Find(SearchStage search, GraphView view)
    {
        if (!Kept.TryGetValue(view.Partitions[0].SourceNames, out var kept) || KeyOf(search, view) is not { } key) return null;
        var summary = kept.Find(key);
        var covered = summary?._covered.Select(part => part.Target) ?? [];
        return covered.SequenceEqual(CoveredBy(search, view), ReferenceEqualityComparer.Instance) ? summary : null;
    }

    public static SiteSummary Make(SearchStage search, Stepper stepper, ProductExplorer explorer, QueryBudget budget)
    {
        var inputs = BorderInputs.Find(stepper, budget);
        var graph = Summary.Of(explorer.Explore([], inputs), key => key.State != ProductGraph.Interior, budget);

        inputs.ExceptWith(graph.Keys);
        var edges =
            graph.Edges with { First = [.. graph.Edges.First, .. Enumerable.Repeat(graph.Edges.First[^1], inputs.Count)] };
        var summary = new SiteSummary(new ProductGraph([.. graph.Keys, .. inputs], edges), CoveredBy(search, stepper.View));
        if (KeyOf(search, stepper.View) is { } key)
        {
            Kept.GetValue(stepper.View.Partitions[0].SourceNames, _ => new(MostKeptForSite)).Keep(key, summary, graph.Bytes);
        }
        return summary;
    }

    /// <summary>About how many moves a summary has to cover, which is what it costs to make.</summary>
    public static long MoveCountOf(Stepper stepper) => stepper.Automaton.States.SelectMany(stepper.MovesOf).Sum(move =>
        move.Step is LinkStep
            ? stepper.View.Partitions.Sum(site => (long)site.SourceNames.Count) * UsualLinksOfSource
            : move.Filters.SelectMany(filter => filter?.Tables ?? []).Sum(table => (long)table.Far.Length));

    private static string? KeyOf(SearchStage search, GraphView view) =>
        KeyOf(search) is { } key ? $"{string.Join(',', view.Partitions.Select(site => site.Site))}\n{key}" : null;

    // Without links no visit crosses into a document, so then a summary outlasts changes to documents.
    private static object[] CoveredBy(SearchStage search, GraphView view)
    {
        var followsLinks = search.Automaton.Moves.Any(moves => moves.Any(move => move.Step is LinkStep));
        return
        [
            .. view.Partitions.SelectMany(site => (object[])[site.Outgoing, site.Incoming]),
            .. view.Partitions.Where(_ => followsLinks).SelectMany(site => (object[])[site.Documents, site.Inbound]),
        ];
    }
}
