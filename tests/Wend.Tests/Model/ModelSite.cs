using Wend.Graph.Documents;

namespace Wend.Tests.Model;

/// <param name="Found">The places that a link could lead to.</param>
/// <param name="IsFinal">Whether no alias of a later rank is tried.</param>
/// <param name="IsAmbiguous">Whether rivals disagree.</param>
internal sealed record ModelOutcome(HashSet<ModelPlace> Found, bool IsFinal, bool IsAmbiguous = false);

/// <summary>Follows a link by looking through every page, with nothing remembered.</summary>
internal sealed class ModelSite(IReadOnlyDictionary<string, ModelPage> pages)
{
    private const int RankOfNames = 100;

    private bool _hasMetCircle;

    /// <summary>Where a link leads, and whether the link check has nothing to say of it.</summary>
    public (ModelPlace[] Places, bool IsSound) Follow(ModelPlace link)
    {
        _hasMetCircle = false;
        var (found, _, isAmbiguous) = Follow(link, []);
        var inOrder = found.OrderBy(place => place.Name, StringComparer.Ordinal)
            .ThenBy(place => place.Fragment, StringComparer.Ordinal);
        var isSound = found.Count > 0 && found.All(Has) && !isAmbiguous && !_hasMetCircle;
        return ([.. inOrder.Take(isAmbiguous ? 1 : found.Count)], isSound);
    }

    public bool Has(ModelPlace place) => place.Fragment is null || pages[place.Name].Anchors.Contains(place.Fragment);

    private ModelOutcome Follow(ModelPlace link, ModelPlace[] route)
    {
        if (pages.GetValueOrDefault(link.Name) is { Forwards: false }) return new([link], IsFinal: true);
        if (route.Contains(link))
        {
            _hasMetCircle = true;
            return new([], IsFinal: false);
        }
        foreach (var rank in AliasesFor(link).GroupBy(declared => declared.Alias.Rank).OrderBy(rank => rank.Key))
        {
            var outcomes = rank.Select(declared => Through(declared.Alias, declared.Page, link, route)).ToList();
            if (!outcomes.Exists(outcome => outcome.IsFinal)) continue;
            HashSet<ModelPlace> found = [.. outcomes.SelectMany(outcome => outcome.Found)];
            var disagree = rank.Key != Alias.ContextRank
                && outcomes.Exists(outcome => outcome.Found.Count > 0 && !outcome.Found.SetEquals(found));
            return new(found, IsFinal: true, disagree || outcomes.Exists(outcome => outcome.IsAmbiguous));
        }
        return new([], IsFinal: false);
    }

    private ModelOutcome Through(Alias alias, ModelPage page, ModelPlace link, ModelPlace[] route)
    {
        var inner = Alias.Within(alias.Fragment, alias.Key is null ? link.Fragment : null);
        if (alias.Target is null) return new([new ModelPlace(page.Name, inner)], IsFinal: true);
        var further = Follow(new ModelPlace(alias.Target, inner), [.. route, link]);
        return further with { IsFinal = further.IsFinal || alias.Key is not null || page.Forwards };
    }

    private IEnumerable<(Alias Alias, ModelPage Page)> AliasesFor(ModelPlace link)
    {
        string[] files = link.Name.EndsWith('/')
            ? [link.Name + "index.html", link.Name + "index.htm"]
            : [link.Name + ".html", link.Name + "/index.html", link.Name + "/index.htm"];
        var implied =
            from file in files.Index()
            let page = pages.GetValueOrDefault(file.Item)
            where page is not null
            select (new Alias(link.Name, RankOfNames + file.Index) { Target = page.Forwards ? page.Name : null }, page);
        var declared =
            from page in pages.Values
            from alias in page.Aliases
            where alias.Name == link.Name && (alias.Key is null || alias.Key == link.Fragment)
            where !alias.IsForOwnAnchors || page.Anchors.Contains(link.Fragment)
            select (alias, page);
        return declared.Concat(implied);
    }
}
