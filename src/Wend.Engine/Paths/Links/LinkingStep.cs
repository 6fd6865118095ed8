using System.Collections.Immutable;
using System.Text;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Links;

/// <summary>
/// One worker's side of making a <see cref="Linking"/>. Its four methods are called in order, a round of messages apart.
/// </summary>
/// <param name="sites">The worker's sites at the new version, as they are stored.</param>
/// <param name="earlier">The linking to start from, or null to start from nothing.</param>
internal sealed class LinkingStep(IReadOnlyList<Partition> sites, Linking? earlier)
{
    private readonly GraphView _view = new(sites);
    private readonly ImmutableDictionary<string, ImmutableHashSet<int>>.Builder _choosers = (earlier?.Choosers ?? []).ToBuilder();

    // The worker's own documents that are to be resolved, and then those of them that differ from the earlier linking's.
    private readonly HashSet<int> _due = [];
    private readonly Dictionary<int, StoredDocument?> _linked = [];
    private AliasTable _aliases = AliasTable.Empty;
    private int[] _written = [];

    public Declaration[] Declare()
    {
        List<Declaration> declarations = [];
        foreach (var (number, site) in sites.Index())
        {
            var before = earlier?.Sites[number].Stored ?? PagedList<StoredDocument>.Empty;
            foreach (var slot in site.Documents.DifferencesFrom(before))
            {
                Budget.Checkpoint();
                var source = site.Layout.IdOf(site.Site, slot);
                _due.Add(source);
                NoteFirstChoices(source, before[slot], site.Documents[slot]);
                declarations.Add(DeclarationOf(site, source, existed: before[slot] is not null));
            }
        }
        return [.. declarations];
    }

    /// <summary>Returns the sources, of any site, that link to one of this worker's names that may now lead elsewhere.</summary>
    public int[] FindHolders(Declaration[] all)
    {
        // From nothing, every document is due as it is.
        HashSet<string>? touched = earlier is null ? null : [];
        _aliases = (earlier?.Aliases ?? AliasTable.Empty).After(all, source => _view.OwnerOf(source) is null, touched);
        _written = earlier is null ? [] : Array.ConvertAll(all, declaration => declaration.Source);

        HashSet<int> holders = [];
        foreach (var name in touched ?? [])
        {
            _due.UnionWith(_choosers.GetValueOrDefault(name, []));
            var utf8 = Encoding.UTF8.GetBytes(name);
            if (_view.PartitionAt(_view.Layout.SiteOfName(utf8)) is { } site && site.SourceNames.Find(utf8) is >= 0 and var slot)
            {
                holders.UnionWith(site.Inbound.Into(site.Layout.IdOf(site.Site, slot)).Keys);
            }
        }
        return [.. holders];
    }

    public Redirection[] Redirect(int[] holders)
    {
        var (redirector, written) = (new Redirector(new AliasResolver(_aliases, _view)), _written.ToHashSet());
        var before = earlier is null ? _view : new GraphView(earlier.Over(sites));
        List<Redirection> redirections = [];
        foreach (var source in _due.Union(holders))
        {
            Budget.Checkpoint();
            var stored = _view.OwnerOf(source)!.DocumentOf(source);
            var linked = stored is null ? null : redirector.Redirect(stored);
            var isAsStored = ReferenceEquals(linked, stored);
            var earlierLinked = written.Contains(source) ? null : before.OwnerOf(source)!.DocumentOf(source);
            if (earlierLinked is not null
                && (ReferenceEquals(earlierLinked, linked) || Redirector.AreAlike(earlierLinked, linked!)))
            {
                continue;
            }
            _linked[source] = linked;
            redirections.Add(new Redirection(source, isAsStored ? null : InboundLinksOf(linked!)));
        }
        return [.. redirections];
    }

    /// <param name="id">The new linking's.</param>
    /// <param name="all">Every worker's, with only the links into this one's sites.</param>
    public Linking Settle(Guid id, Redirection[] all)
    {
        LinkedSite[] linked = [.. sites.Select((site, number) => Settle(site, earlier?.Sites[number], all))];
        return new Linking(
            id, earlier?.Id, linked, _aliases, _choosers.ToImmutable(), Array.ConvertAll(all, each => each.Source));
    }

    private static Declaration DeclarationOf(Partition site, int source, bool existed)
    {
        var document = site.DocumentOf(source)?.Content;
        var aliases = document?.Aliases ?? [];
        string[] anchors = Array.Exists(aliases, alias => alias.IsForOwnAnchors) ? [.. document!.Anchors.Keys] : [];
        var isStrict = site.EntryOf(source)?.Rules.IsStrict ?? false;
        var name = site.NameOf(source);
        var forwards = document?.LinkTargets is [['\0', ..] first, ..] && first == Alias.VacancyFor(name);
        return new Declaration(source, name, existed, Exists: document is not null, isStrict, aliases, anchors)
        {
            Vacancy = forwards ? site.DocumentOf(source)!.TargetIds[0] : null,
        };
    }

    private static InboundLink[] InboundLinksOf(StoredDocument stored) =>
    [
        .. stored.Content.Links.Select(
            (link, number) => new InboundLink(number, link.Holder, stored.TargetIds[link.Target], link.Fragment)),
    ];

    private static IEnumerable<string> FirstChoicesOf(StoredDocument? stored) =>
        (stored?.Content.LinkRules ?? []).Select(rule => rule.FirstChoice).OfType<string>().Distinct();

    private void NoteFirstChoices(int source, StoredDocument? before, StoredDocument? now)
    {
        foreach (var name in FirstChoicesOf(before))
        {
            if (_choosers[name].Remove(source) is { IsEmpty: false } rest) _choosers[name] = rest;
            else _choosers.Remove(name);
        }
        foreach (var name in FirstChoicesOf(now)) _choosers[name] = _choosers.GetValueOrDefault(name, []).Add(source);
    }

    private LinkedSite Settle(Partition site, LinkedSite? before, Redirection[] all)
    {
        // While nothing here is redirected, the stored partition serves as it is, with its indexes.
        var start = before is { Redirected.IsEmpty: false } ? before : LinkedSite.AsStored(site);
        var redirected = start.Redirected.Except(all.Where(each => each.Links is null).Select(each => each.Source))
            .Union(all.Where(each => each.Links is not null).Select(each => each.Source));
        if (redirected.IsEmpty) return LinkedSite.AsStored(site);

        InboundLink[] LinksHere(Redirection each) => each.Links is null
            ? site.Inbound.BySource.GetValueOrDefault(each.Source, [])
            : Array.FindAll(each.Links, link => site.Layout.SiteOf(link.Target) == site.Site);
        var own = _linked.Where(document => site.Layout.SiteOf(document.Key) == site.Site)
            .ToDictionary(document => site.Layout.SlotOf(document.Key), document => document.Value);
        var documents = start.Documents.With(own);
        var index = start.Index.After(start.Documents, documents, own.Keys);
        var inbound = start.Inbound.Replace(all.Select(each => (each.Source, LinksHere(each))));
        return new LinkedSite(site.Documents, documents, index, inbound, redirected);
    }
}
