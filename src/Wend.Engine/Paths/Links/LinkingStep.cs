using System.Collections.Immutable;
using System.Text;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Budgets;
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

    // The worker's own documents that are to be resolved, and then how those are rewritten that differ from the
    // earlier linking's.
    private readonly HashSet<int> _due = [];
    private readonly Dictionary<int, StoredDocument?> _overrides = [];
    private AliasTable _aliases = AliasTable.Empty;
    private int[] _written = [];

    /// <summary>
    /// Whether it has all sites and starts from nothing, so that there may be very many documents and nobody to tell.
    /// </summary>
    private bool IsAloneFromNothing => earlier is null && _view.IsWhole;

    private IEnumerable<int> AllDocuments => sites.SelectMany(site => site.DocumentIds);

    public Declaration[] Declare()
    {
        List<Declaration> declarations = [];
        foreach (var (number, site) in sites.Index())
        {
            var before = earlier?.Sites[number].Stored ?? DocumentTable.Empty;
            foreach (var slot in site.Documents.DifferencesFrom(before))
            {
                Budget.Checkpoint();
                var source = site.Layout.IdOf(site.Site, slot);
                if (earlier is not null) _due.Add(source);
                if (IsAloneFromNothing && DeclaresOnlyItsName(source)) continue;
                NoteFirstChoices(source, before.Passing(slot), site.Documents.Passing(slot));
                declarations.Add(DeclarationOf(site, source, existed: before.Has(slot)));
            }
        }
        return [.. declarations];
    }

    /// <summary>Returns the sources, of any site, that link to one of this worker's names that may now lead elsewhere.</summary>
    public int[] FindHolders(Declaration[] all)
    {
        // From nothing, every document is due as it is.
        HashSet<string>? touched = earlier is null ? null : [];
        var unlisted = IsAloneFromNothing ? AllDocuments.Where(DeclaresOnlyItsName) : [];
        var changes = all.Concat(unlisted.Select(source => DeclarationOf(_view.OwnerOf(source)!, source, existed: false)));
        _aliases = (earlier?.Aliases ?? AliasTable.Empty).After(changes, source => _view.OwnerOf(source) is null, touched);
        _written = earlier is null ? [] : Array.ConvertAll(all, declaration => declaration.Source);

        HashSet<int> holders = [];
        foreach (var name in touched ?? [])
        {
            _due.UnionWith(_choosers.GetValueOrDefault(name, []));
            var utf8 = Encoding.UTF8.GetBytes(name);
            if (_view.PartitionAt(_view.Layout.SiteOfName(utf8)) is { } site && site.SourceNames.Find(utf8) is >= 0 and var slot)
            {
                holders.UnionWith(site.Inbound.Into(site.Layout.IdOf(site.Site, slot)).Select(held => held.Source));
            }
        }
        return [.. holders];
    }

    public Redirection[] Redirect(int[] holders)
    {
        var (redirector, written) = (new Redirector(new AliasResolver(_aliases, _view)), _written.ToHashSet());
        var before = earlier is null ? _view : new GraphView(earlier.Over(sites));
        List<Redirection> redirections = [];
        foreach (var source in earlier is null ? AllDocuments : _due.Union(holders))
        {
            Budget.Checkpoint();
            var stored = _view.OwnerOf(source)!.Documents.Passing(_view.Layout.SlotOf(source));
            var linked = stored is null ? null : redirector.Redirect(stored);
            var isAsStored = ReferenceEquals(linked, stored);
            if (isAsStored && earlier is null) continue;

            var earlierLinked = earlier is null || written.Contains(source) ? null : before.OwnerOf(source)!.DocumentOf(source);
            if (earlierLinked is not null && Redirector.AreAlike(earlierLinked, linked!)) continue;

            _overrides[source] = isAsStored ? null : linked;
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
        var (name, isStrict) = (site.NameOf(source), site.RulesOf(source)?.IsStrict ?? false);
        var declaration = new Declaration(source, name, existed, Exists: site.HasDocument(source), isStrict, [], []);
        if (!declaration.Exists || site.LinksPlainly(source)) return declaration;

        var stored = site.DocumentOf(source)!;
        var document = stored.Content;
        var forwards = document.LinkTargets is [['\0', ..] first, ..] && first == Alias.VacancyFor(name);
        return declaration with
        {
            Aliases = document.Aliases,
            Anchors = Array.Exists(document.Aliases, alias => alias.IsForOwnAnchors) ? [.. document.Anchors.Keys] : [],
            Vacancy = forwards ? stored.TargetIds[0] : null,
        };
    }

    private static InboundLink[] InboundLinksOf(StoredDocument stored) =>
    [
        .. stored.Content.Links.Select(
            (link, number) => new InboundLink(number, link.Holder, stored.TargetIds[link.Target], link.Fragment)),
    ];

    private static IEnumerable<string> FirstChoicesOf(StoredDocument? stored) =>
        stored is { LinksPlainly: false }
            ? stored.Content.LinkRules.Select(rule => rule.FirstChoice).OfType<string>().Distinct()
            : [];

    private bool DeclaresOnlyItsName(int source) =>
        _view.OwnerOf(source)!.LinksPlainly(source) && _view.OwnerOf(source)!.RulesOf(source)?.IsStrict != true;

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
        var start = before ?? LinkedSite.AsStored(site);
        var redirected = start.Redirected.Except(all.Where(each => each.Links is null).Select(each => each.Source))
            .Union(all.Where(each => each.Links is not null).Select(each => each.Source));

        // While nothing here is redirected, the stored partition serves as it is, with its indexes.
        if (redirected.IsEmpty) return LinkedSite.AsStored(site);

        bool IsHere(int source) => site.Layout.SiteOf(source) == site.Site;
        var own = _overrides.Where(document => IsHere(document.Key))
            .ToDictionary(document => site.Layout.SlotOf(document.Key), document => document.Value);
        var overrides = start.Overrides.With(own);
        var links =
            start.Links.Replace(all.Select(each => (each.Source, Array.FindAll(each.Links ?? [], link => IsHere(link.Target)))));

        // The earlier index may have been earned by queries, but after a snapshot it would keep old segments alive.
        var documents = site.Documents.Under(overrides);
        var index = start.Names == site.SourceNames && !start.Redirected.IsEmpty
            ? start.Index.After(start.Documents, documents, own.Keys)
            : site.Index.After(site.Documents, documents, overrides.Indexes);
        return new LinkedSite(site.Documents, overrides, index, redirected, links, site.SourceNames);
    }
}
