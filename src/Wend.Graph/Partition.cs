using System.Collections.Immutable;
using Wend.Graph.Changes;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Edges;
using Wend.Graph.Indexes;

namespace Wend.Graph;

/// <summary>
/// One site's share of the graph at one version. Any thread may read it. Later versions share what did not change,
/// including the name and label tables, which grow: a name with an id need not exist in this version.
/// </summary>
internal sealed record Partition(SiteLayout Layout, int Site)
{
    public NameTable SourceNames { get; private init; } = new();

    public NameTable NodeNames { get; private init; } = new();

    public LabelTable Labels { get; private init; } = new();

    /// <summary>By slot.</summary>
    public PagedList<SourceEntry> Entries { get; private init; } = PagedList<SourceEntry>.Empty;

    /// <summary>By slot.</summary>
    public PagedList<StoredDocument> Documents { get; private init; } = PagedList<StoredDocument>.Empty;

    public DocumentIndex Index { get; private init; } = DocumentIndex.Empty(Layout);

    public InboundLinks Inbound { get; private init; } = InboundLinks.Empty;

    /// <summary>The edges that leave this site's graph nodes.</summary>
    public EdgeStore Outgoing { get; init; } = EdgeStore.Empty;

    /// <summary>The edges that enter this site's graph nodes.</summary>
    public EdgeStore Incoming { get; init; } = EdgeStore.Empty;

    /// <summary>Greater than the id of every graph node that an edge here touches, on whichever site.</summary>
    public int NodeIdBound { get; init; }

    /// <summary>The sources that may hold edges here.</summary>
    public ImmutableHashSet<int> EdgeHolders { get; init; } = [];

    /// <summary>The text of each stored program among this site's sources, by name. It is replaced only if one changes.</summary>
    public ImmutableDictionary<string, string> Programs { get; private init; } = [];

    public LoadedFolders Folders { get; private init; } = LoadedFolders.Empty;

    /// <summary>The sources whose names this site owns.</summary>
    public IEnumerable<int> SourceIds =>
        Enumerable.Range(0, SourceNames.Count).Where(slot => Entries[slot] is not null).Select(slot => Layout.IdOf(Site, slot));

    public SourceEntry? EntryOf(int source) => Entries[Layout.SlotOf(source)];

    public StoredDocument? DocumentOf(int source) => Documents[Layout.SlotOf(source)];

    public string NameOf(int source) => SourceNames.TextOf(Layout.SlotOf(source));

    public StoredDocument? FindDocument(ReadOnlySpan<byte> name) =>
        SourceNames.Find(name) is >= 0 and var slot ? Documents[slot] : null;

    /// <summary>A graph node exists while an edge touches it.</summary>
    public bool HasGraphNode(int slot) => Outgoing.HasEdges(slot) || Incoming.HasEdges(slot);

    public EdgeStore EdgesGoing(bool backward) => backward ? Incoming : Outgoing;

    /// <summary>The same data, with links that lead elsewhere.</summary>
    public Partition WithLinks(PagedList<StoredDocument> documents, DocumentIndex index, InboundLinks inbound) =>
        this with { Documents = documents, Index = index, Inbound = inbound };

    /// <summary>Gives ids to names. Like <see cref="Apply"/>, it is for the one thread that owns the site.</summary>
    public IdBatch Intern(NameBatch names) => new(Intern(names.Sources, SourceNames), Intern(names.Nodes, NodeNames));

    /// <summary>Restores names to the ids that they were given.</summary>
    public void Assign(NamedIds named)
    {
        foreach (var (number, id) in named.Ids.Sources.Index())
        {
            SourceNames.Assign(Layout.SlotOf(id), named.Names.Sources[number]);
        }
        foreach (var (number, id) in named.Ids.Nodes.Index()) NodeNames.Assign(Layout.SlotOf(id), named.Names.Nodes[number]);
    }

    /// <summary>The partition after some parts, each with the version that it belongs to.</summary>
    public Partition Apply(IEnumerable<(SourcePart Part, long Version)> changes)
    {
        Dictionary<int, SourcePart> replaced = [];
        Dictionary<int, SourceEntry?> entries = [];
        var edges = new EdgeChanges(this);
        foreach (var (part, version) in changes)
        {
            edges.Add(part);
            if (part.Kind == ChangeKind.Replace) replaced[part.Source] = part;
            if (Layout.SiteOf(part.Source) != Site) continue;

            // Parts from a snapshot come with no version, and their entries have their own.
            var slot = Layout.SlotOf(part.Source);
            var entry = part.Kind == ChangeKind.Replace ? part.Entry : entries.GetValueOrDefault(slot, Entries[slot]);
            entries[slot] = entry is null || version == 0 ? entry : entry with { Version = version, Tag = part.Entry?.Tag ?? "" };
        }

        var own = replaced.Values.Where(part => Layout.SiteOf(part.Source) == Site);
        var stored = own.ToDictionary(part => Layout.SlotOf(part.Source), Store);
        var documents = Documents.With(stored);
        return edges.Finish() with
        {
            Entries = Entries.With(entries),
            Programs = entries.Where(entry => entry.Value?.Program != Entries[entry.Key]?.Program)
                .Aggregate(Programs, WithProgram),
            Folders = Folders.After(entries.Select(entry => (Entries[entry.Key], entry.Value))),
            Documents = documents,
            Index = Index.After(Documents, documents, stored.Keys),
            Inbound = Inbound.Replace(replaced.Values.Select(part => (part.Source, part.Links))),
        };
    }

    private ImmutableDictionary<string, string> WithProgram(
        ImmutableDictionary<string, string> programs, KeyValuePair<int, SourceEntry?> entry) => entry.Value?.Program is { } text
            ? programs.SetItem(SourceNames.TextOf(entry.Key), text)
            : programs.Remove(SourceNames.TextOf(entry.Key));

    private int[] Intern(NameList names, NameTable table)
    {
        var ids = new int[names.Count];
        table.Reserve(names.Count, names.Bytes.Length);
        table.InternAll(names.Bytes, names.Ends, ids);
        foreach (ref var slot in ids.AsSpan()) slot = Layout.IdOf(Site, slot);
        return ids;
    }

    private StoredDocument? Store(SourcePart part)
    {
        if (part.Document is not { } document) return null;
        (var numbers, document.Labels) = Labels.Share(document.Labels);
        return new(part.Source, document, numbers, part.TargetIds is [] ? [] : part.TargetIds);
    }
}
