using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Indexes;

namespace Wend.Engine.Paths.Links;

/// <summary>One site's documents and inbound links, with every link led through its aliases.</summary>
/// <param name="Stored">The documents as the site stores them.</param>
/// <param name="Overrides">By slot, those of them with a link that leads elsewhere, as they are rewritten.</param>
/// <param name="Index">The index of the two together.</param>
/// <param name="Redirected">The sources, of any site, whose links here are not the stored ones.</param>
/// <param name="Links">Their links that come to this site.</param>
/// <param name="Names">The site's table, which a snapshot replaces.</param>
internal sealed record LinkedSite(
    DocumentTable Stored,
    PagedList<StoredDocument> Overrides,
    DocumentIndex Index,
    ImmutableHashSet<int> Redirected,
    LooseLinks Links,
    NameTable Names)
{
    private readonly ConditionalWeakTable<InboundLinks, InboundLinks> _linkedByStored = [];

    /// <summary>One object, by which what is derived from it can be found again.</summary>
    public DocumentTable Documents { get; } = Redirected.IsEmpty ? Stored : Stored.Under(Overrides);

    public static LinkedSite AsStored(Partition site) =>
        new(site.Documents, PagedList<StoredDocument>.Empty, site.Index, [], LooseLinks.Empty, site.SourceNames);

    /// <param name="site">A version with the same documents, though a snapshot may have moved them.</param>
    public Partition Over(Partition site)
    {
        if (Redirected.IsEmpty) return site;
        var documents = site.Documents == Stored ? Documents : site.Documents.Under(Overrides);
        return site.WithLinks(documents, Index, InboundOver(site.Inbound));
    }

    private InboundLinks InboundOver(InboundLinks stored) =>
        _linkedByStored.GetValue(stored, _ => stored.Under(Redirected, Links));
}

/// <summary>
/// What one worker knows of where links lead at one version. It is immutable and derived, so any query may use it, and the next
/// is made from it at the cost of what has changed.
/// </summary>
/// <param name="Id">The same at all the workers that made it together.</param>
/// <param name="Base">The linking that it was made from, if any.</param>
/// <param name="Sites">For each of the worker's sites.</param>
/// <param name="Aliases">The table.</param>
/// <param name="Choosers">For each name that is some link's first choice, the worker's documents that have such a link.</param>
/// <param name="Changed">The sources whose links may differ from those of the base.</param>
internal sealed record Linking(
    Guid Id,
    Guid? Base,
    LinkedSite[] Sites,
    AliasTable Aliases,
    ImmutableDictionary<string, ImmutableHashSet<int>> Choosers,
    int[] Changed)
{
    /// <summary>Workers of several processes must have one in common, though queries reach them in different orders.</summary>
    private const int MostKept = 3;

    // A site has one table of names from one snapshot to the next, and all that was kept for it goes with that.
    private static readonly ConditionalWeakTable<NameTable, Shelf> Shelves = [];

    /// <summary>The last few that were made for these very sites, latest first.</summary>
    public static Linking[] KeptFor(IReadOnlyList<Partition> sites) =>
        Shelves.TryGetValue(sites[0].SourceNames, out var shelf) && shelf.IsFor(sites) ? shelf.Kept : [];

    public void Keep(IReadOnlyList<Partition> sites)
    {
        // Each holds its version's documents, so a worker that has all sites, and need agree with nobody, keeps one.
        var count = sites.Count == sites[0].Layout.SiteCount ? 1 : MostKept;
        Linking[] kept = [.. KeptFor(sites).Prepend(this).Take(count)];
        Shelves.AddOrUpdate(
            sites[0].SourceNames, new Shelf([.. sites.Select(site => new WeakReference(site.SourceNames))], kept));
    }

    public bool HasDocumentsOf(IReadOnlyList<Partition> sites) =>
        Sites.Zip(sites).All(site => site.First.Stored == site.Second.Documents);

    public Partition[] Over(IReadOnlyList<Partition> sites) => [.. Sites.Zip(sites, (linked, site) => linked.Over(site))];

    private sealed record Shelf(WeakReference[] Names, Linking[] Kept)
    {
        public bool IsFor(IReadOnlyList<Partition> sites) =>
            Names.Select(names => names.Target).SequenceEqual(sites.Select(site => site.SourceNames));
    }
}
