using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Indexes;

namespace Wend.Engine.Paths.Links;

/// <summary>One site's documents and inbound links, with every link led through its aliases.</summary>
/// <param name="Stored">The documents as the site stores them.</param>
/// <param name="Documents">The same, but for those with a link that leads elsewhere.</param>
/// <param name="Index">Their index.</param>
/// <param name="Inbound">The links that come to this site.</param>
/// <param name="Redirected">The sources, of any site, whose links here are not the stored ones.</param>
internal sealed record LinkedSite(
    PagedList<StoredDocument> Stored,
    PagedList<StoredDocument> Documents,
    DocumentIndex Index,
    InboundLinks Inbound,
    ImmutableHashSet<int> Redirected)
{
    public static LinkedSite AsStored(Partition site) => new(site.Documents, site.Documents, site.Index, site.Inbound, []);

    /// <param name="site">A version with the same documents.</param>
    public Partition Over(Partition site) => Redirected.IsEmpty ? site : site.WithLinks(Documents, Index, Inbound);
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

    // A site has one table of names for as long as it runs, and all that was kept for it goes with that.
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
