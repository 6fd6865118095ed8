using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Links;

/// <summary>Rewrites a document's links so that each names the source that it comes to. For one thread.</summary>
internal sealed class Redirector(AliasResolver aliases)
{
    // By id, whether a target is absent but may be served by an alias.
    private readonly Dictionary<int, bool> _isAliased = [];

    /// <summary>Whether two rewritings of one document agree.</summary>
    public static bool AreAlike(StoredDocument one, StoredDocument other) => StoredDocument.AreSame(one, other)
        || (one.TargetIds.SequenceEqual(other.TargetIds)
            && one.Content.Links.SequenceEqual(other.Content.Links)
            && one.Content.LinkTargets.SequenceEqual(other.Content.LinkTargets)
            && one.Content.LinkRules.SequenceEqual(other.Content.LinkRules)
            && one.LinkFaults.SequenceEqual(other.LinkFaults));

    /// <summary>The very same document if none of its links leads through an alias.</summary>
    public StoredDocument Redirect(StoredDocument stored)
    {
        if (!MayLeadElsewhere(stored)) return stored;

        var document = stored.Content;
        OrderedDictionary<(int Id, string Name, LinkRule Rule), bool> targets = [];
        List<Fault> faults = [];
        List<Link> links = new(document.Links.Length);
        foreach (var link in document.Links)
        {
            var (destinations, rule) = MayLeadElsewhere(stored, link.Target)
                ? Follow(stored, link, faults)
                : ([WrittenDestination(stored, link)], document.RuleOf(link.Target));
            foreach (var destination in destinations)
            {
                targets.TryAdd((destination.Source, destination.Name, rule), true, out var number);
                links.Add(new Link(link.Holder, number, destination.Fragment));
            }
        }
        var hasRules = document.LinkRules is not [] || targets.Keys.Any(target => target.Rule != LinkRule.Usual);
        var content = document.With(document.AllLinks with
        {
            Links = [.. links],
            Targets = [.. targets.Keys.Select(target => target.Name)],
            Rules = hasRules ? [.. targets.Keys.Select(target => target.Rule)] : [],
        });
        var redirected = new StoredDocument(stored.Id, content, stored.SiteLabels, [.. targets.Keys.Select(target => target.Id)])
        {
            LinkFaults = [.. faults],
        };
        return AreAlike(stored, redirected) ? stored : redirected;
    }

    private static Destination WrittenDestination(StoredDocument stored, Link link) =>
        new(stored.TargetIds[link.Target], stored.Content.LinkTargets[link.Target], link.Fragment);

    // A browser fetches a URL, however many local copies claim it.
    private static bool IsForBrowser(StoredDocument holder, Destination written) =>
        SourceName.OriginLength(written.Name) > 0 && holder.Content.IsPage;

    private static string Spell(Destination place) => place.Fragment is null ? place.Name : $"{place.Name}#{place.Fragment}";

    // Most documents are decided by the ids of their targets, without a name being decoded.
    private bool MayLeadElsewhere(StoredDocument stored)
    {
        var linksPlainly = stored.LinksPlainly;
        foreach (var (target, id) in stored.TargetIds.Index())
        {
            if (linksPlainly && (aliases.IsSurelySource(id) || !_isAliased.GetValueOrDefault(id, true))) continue;
            if (MayLeadElsewhere(stored, target)) return true;
        }
        return false;
    }

    private bool MayLeadElsewhere(StoredDocument stored, int target)
    {
        var (id, name, rule) = (stored.TargetIds[target], stored.Content.LinkTargets[target], stored.Content.RuleOf(target));
        if (rule.FirstChoice is not null) return true;
        if (aliases.IsSource(id, name)) return false;
        if (rule.Leniency.HasFlag(Leniency.FolderSuffices)) return true;
        return _isAliased.TryGetValue(id, out var isAliased) ? isAliased : _isAliased[id] = aliases.HasAliases(name);
    }

    private (Destination[], LinkRule) Follow(StoredDocument stored, Link link, List<Fault> faults)
    {
        var (written, rule) = (WrittenDestination(stored, link), stored.Content.RuleOf(link.Target));
        var first = rule.FirstChoice is { } choice
            ? aliases.Resolve(choice, rule.FirstFragment ?? link.Fragment)
            : Resolution.Nowhere;
        if (rule.Leniency.HasFlag(Leniency.MayCircle)) first = first with { IsCircular = false };
        var outcome = first.Found is [] ? aliases.Resolve(written.Name, link.Fragment) : first;
        if (first.IsCircular || outcome.IsCircular) faults.Add(new Fault(link.Holder, "the link leads round in a circle"));
        if (outcome is { IsAmbiguous: true, Found: [var one, var other, ..] } && !IsForBrowser(stored, written))
        {
            faults.Add(new Fault(link.Holder, $"the link could lead to {Spell(one)} or to {Spell(other)}"));
        }

        var lacksContext = rule.Leniency.HasFlag(Leniency.NeedsContext) && !aliases.HasContext(rule.FirstChoice ?? "", stored.Id);
        var isFolder = outcome.Found is [] && rule.Leniency.HasFlag(Leniency.FolderSuffices) && aliases.HasFolder(written.Name);
        var isReported = outcome.Found is [] && (first.IsCircular || outcome.IsCircular);
        if (lacksContext || isFolder || isReported) rule = rule with { Leniency = rule.Leniency | Leniency.NotJudged };
        if (outcome.Found is [])
        {
            var absent = aliases.VacancyOf(written.Name) ?? written.Source;
            return ([written with { Source = absent, Name = first.DeadEnd ?? outcome.DeadEnd ?? written.Name }], rule);
        }
        if (!outcome.IsAmbiguous) return (outcome.Found, rule);

        // Of several that could serve, the file at the place that is written is the likeliest.
        return ([Array.Find(outcome.Found, place => place.Source == written.Source) ?? outcome.Found[0]], rule);
    }
}
