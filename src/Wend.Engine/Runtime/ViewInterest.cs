using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Languages.Paths;

namespace Wend.Engine.Runtime;

/// <summary>What a version touched on some sites, in just enough detail to tell which views it cannot affect.</summary>
/// <param name="Labels">The labels of its changed edges, and all labels of its changed documents, old and new.</param>
/// <param name="HasLinks">Whether a document changed, which through an alias may change where any link leads.</param>
/// <param name="IsLarge">Whether it was too large to look into, or may have changed an exported document.</param>
internal sealed record VersionTouch(Label[] Labels, bool HasLinks, bool IsLarge)
{
    public bool IsEmpty => Labels.Length == 0 && !HasLinks && !IsLarge;

    /// <param name="sites">The change.</param>
    /// <param name="predicatesOf">Gives the predicates of a stored program, or null if it may derive any label.</param>
    public static VersionTouch Of(IReadOnlyList<SiteDelta> sites, Func<string, string[]?> predicatesOf)
    {
        var documents =
            from site in sites
            from source in site.Documents
            from partition in (Partition[])[site.Before, site.After]
            let stored = partition.DocumentOf(source)
            where stored is not null
            select stored.Content;
        var edgeLabels = from site in sites from edge in site.Edges(backward: false) ?? [] select site.After.Labels[edge.Label];

        // Stored rules may read anything, on any site.
        var offered = sites.SelectMany(site => site.Before.Programs.Values.Union(site.After.Programs.Values))
            .Select(predicatesOf).ToList();
        var derived = offered.SelectMany(predicates => predicates ?? []).Select(Label.Member);
        return new VersionTouch(
            [.. documents.SelectMany(document => document.Labels).Concat(edgeLabels).Concat(derived).Distinct()],
            documents.Any(),
            offered.Contains(null) || sites.Any(site => site.Edges(backward: false) is null));
    }
}

/// <summary>Which versions can change a view's answer or its state.</summary>
/// <param name="Tests">The labels that it follows.</param>
/// <param name="FollowsLinks">Whether it follows links.</param>
/// <param name="WantsAll">Whether a start matters even if no edge of it does.</param>
internal sealed record ViewInterest(LabelTest[] Tests, bool FollowsLinks = false, bool WantsAll = false)
{
    public static ViewInterest InEverything { get; } = new([], WantsAll: true);

    public static ViewInterest InSteps(IEnumerable<Step> steps)
    {
        Step[] distinct = [.. steps.Distinct()];
        return new([.. distinct.OfType<EdgeStep>().Select(step => step.Test).Distinct()], distinct.Any(step => step is LinkStep));
    }

    public ViewInterest And(ViewInterest other) =>
        new([.. Tests.Union(other.Tests)], FollowsLinks || other.FollowsLinks, WantsAll || other.WantsAll);

    public bool Wants(Label label) => Array.Exists(Tests, test => test.Matches(label));
}

/// <summary>Views by the labels that they follow, so that a write wakes only those that it can affect.</summary>
internal sealed class ViewIndex<TView>(IReadOnlyList<(TView View, ViewInterest Interest)> views)
{
    private const int MostLabelsKept = 100_000;

    private readonly TView[] _wantingAll = [.. views.Where(view => view.Interest.WantsAll).Select(view => view.View)];
    private readonly TView[] _followingLinks = [.. views.Where(view => view.Interest.FollowsLinks).Select(view => view.View)];
    private readonly Dictionary<Label, TView[]> _byLabel = [];

    public IEnumerable<TView> AffectedBy(VersionTouch touch) => touch switch
    {
        { IsEmpty: true } => [],
        { IsLarge: true } => views.Select(view => view.View),
        _ => _wantingAll.Concat(touch.HasLinks ? _followingLinks : []).Concat(touch.Labels.SelectMany(Wanting)).Distinct(),
    };

    private TView[] Wanting(Label label)
    {
        if (_byLabel.Count > MostLabelsKept) _byLabel.Clear();
        return _byLabel.TryGetValue(label, out var known)
            ? known
            : _byLabel[label] = [.. views.Where(view => MayWant(view.Interest, label)).Select(view => view.View)];
    }

    // A pattern that runs out of time is for its own view to report.
    private static bool MayWant(ViewInterest interest, Label label)
    {
        try
        {
            return interest.Wants(label);
        }
        catch (ProblemException)
        {
            return true;
        }
    }
}
