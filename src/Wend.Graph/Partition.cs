using System.Collections.Immutable;
using System.Numerics;
using System.Runtime.CompilerServices;
using Wend.Graph.Changes;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Edges;
using Wend.Graph.History;
using Wend.Graph.Indexes;
using Wend.Graph.Segments;

namespace Wend.Graph;

/// <summary>
/// One site's share of the graph at one version. Any thread may read it. Later versions share what did not change,
/// including the name and label tables, which grow: a name with an id need not exist in this version.
/// </summary>
internal sealed record Partition(SiteLayout Layout, int Site)
{
    /// <summary>That of the last snapshot, if there has been one.</summary>
    public Segment? Root { get; init; }

    public NameTable SourceNames { get; init; } = new();

    public NameTable NodeNames { get; init; } = new();

    public LabelTable Labels { get; init; } = new();

    /// <summary>By slot, for the sources that lie in no segment: graphs, programs and loose documents.</summary>
    public PagedList<SourceEntry> LooseEntries { get; init; } = PagedList<SourceEntry>.Empty;

    public DocumentTable Documents { get; init; } = DocumentTable.Empty;

    public DocumentIndex Index { get; init; } = DocumentIndex.Empty;

    public InboundLinks Inbound { get; init; } = InboundLinks.Empty;

    /// <summary>The edges that leave this site's graph nodes.</summary>
    public EdgeStore Outgoing { get; init; } = EdgeStore.Empty;

    /// <summary>The edges that enter this site's graph nodes.</summary>
    public EdgeStore Incoming { get; init; } = EdgeStore.Empty;

    /// <summary>Greater than the id of every graph node that an edge here touches, on whichever site.</summary>
    public int NodeIdBound { get; init; }

    /// <summary>The sources that may hold edges here.</summary>
    public ImmutableHashSet<int> EdgeHolders { get; init; } = [];

    /// <summary>The text of each stored program among this site's sources, by name. It is replaced only if one changes.</summary>
    public ImmutableDictionary<string, string> Programs { get; init; } = [];

    public LoadedFolders Folders { get; init; } = LoadedFolders.Empty;

    /// <summary>Only for a query that has steps into the past. All its sites share them.</summary>
    public Annals? Annals { get; init; }

    public Additions Additions { get; init; } = Additions.None;

    /// <summary>The sources whose names this site owns.</summary>
    public IEnumerable<int> SourceIds =>
        DocumentIds.Concat(LooseEntries.Indexes.Where(slot => !Documents.Has(slot)).Select(slot => Layout.IdOf(Site, slot)));

    public IEnumerable<int> DocumentIds => Documents.Slots.Select(slot => Layout.IdOf(Site, slot));

    /// <summary>Those with its documents and inbound links, oldest first.</summary>
    public IEnumerable<DocumentSegment> DocumentSegments => Inbound.Stored.Select(links => links.Segment);

    /// <summary>All that it needs.</summary>
    public IEnumerable<Segment> Segments => DocumentSegments.Select(documents => documents.Segment)
        .Concat([Root, Index.Segment, Outgoing.Packed.Segment, Incoming.Packed.Segment]).OfType<Segment>();

    public bool HasSource(int source) =>
        Documents.LocationOf(Layout.SlotOf(source)).Holder is not null || LooseEntries[Layout.SlotOf(source)] is not null;

    /// <summary>It may lack the original.</summary>
    public SourceEntry? EntryOf(int source) =>
        LocationOf(source) is { Segment: { } segment, Row: var row } ? segment.EntryAt(row) : LooseEntries[Layout.SlotOf(source)];

    public SourceEntry? WholeEntryOf(int source) =>
        LocationOf(source) is { Segment: { } segment, Row: var row } ? segment.WholeEntryAt(row) : EntryOf(source);

    public ReadRules? RulesOf(int source) =>
        LocationOf(source) is { Segment: { } segment, Row: var row } ? segment.RulesAt(row) : EntryOf(source)?.Rules;

    /// <inheritdoc cref="Document.LinksPlainly"/>
    public bool LinksPlainly(int source) => LocationOf(source) is { Segment: { } segment, Row: var row }
        ? segment.LinksPlainlyAt(row)
        : DocumentOf(source)!.LinksPlainly;

    public Location LocationOf(int source) => Documents.LocationOf(Layout.SlotOf(source));

    public bool HasDocument(int source) => Documents.Has(Layout.SlotOf(source));

    public StoredDocument? DocumentOf(int source) => Documents[Layout.SlotOf(source)];

    public string NameOf(int source) => SourceNames.TextOf(Layout.SlotOf(source));

    public StoredDocument? FindDocument(ReadOnlySpan<byte> name) =>
        SourceNames.Find(name) is >= 0 and var slot ? Documents[slot] : null;

    /// <summary>A graph node exists while an edge touches it.</summary>
    public bool HasGraphNode(int slot) => Outgoing.HasEdges(slot) || Incoming.HasEdges(slot);

    /// <summary>Sets the bit for the id of each node that has an edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MarkGraphNodes(ulong[] ids)
    {
        var slots = Bits.ForCount(NodeNames.Count);
        Outgoing.MarkSlotsWithEdges(slots);
        Incoming.MarkSlotsWithEdges(slots);
        var (layout, site) = (Layout, Site);
        for (var at = 0; at < slots.Length; at++)
        {
            for (var word = slots[at]; word != 0; word &= word - 1)
            {
                var id = layout.IdOf(site, (at << 6) + BitOperations.TrailingZeroCount(word));
                ids[id >> 6] |= 1UL << id;
            }
        }
    }

    public EdgeStore EdgesGoing(bool backward) => backward ? Incoming : Outgoing;

    /// <summary>The same data, with links that lead elsewhere.</summary>
    public Partition WithLinks(DocumentTable documents, DocumentIndex index, InboundLinks inbound) =>
        this with { Documents = documents, Index = index, Inbound = inbound };

    /// <summary>The same data with tables of its own, so that a thread which does not own the site can change it.</summary>
    public Partition Fork() => ForkForDocuments() with { NodeNames = NodeNames.Fork() };

    /// <summary>The same, for changes that name no graph node.</summary>
    public Partition ForkForDocuments() => this with
    {
        SourceNames = SourceNames.Fork(),
        Labels = LabelTable.Of(Labels.ToArray()),

        // Derived edges are kept under the very dictionary, and hold ids.
        Programs = Programs.ToImmutableDictionary(program => program.Key, program => program.Value),
    };

    /// <summary>Gives ids to names. Like each change, it is for the one thread that owns the site.</summary>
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
        Dictionary<int, (SourcePart Part, long Version)> replaced = [];
        Dictionary<int, SourceEntry?> entries = [];
        var edges = new EdgeChanges(this);
        foreach (var (part, version) in changes)
        {
            edges.Add(part);
            if (part.Kind == ChangeKind.Replace) replaced[part.Source] = (part, version);
            if (Layout.SiteOf(part.Source) != Site) continue;

            // Parts from a snapshot come with no version, and their entries have their own.
            var slot = Layout.SlotOf(part.Source);
            var entry = part.Kind == ChangeKind.Replace ? part.Entry : entries.GetValueOrDefault(slot, LooseEntries[slot]);
            entries[slot] = entry is null || version == 0 ? entry : entry with { Version = version, Tag = part.Entry?.Tag ?? "" };
        }

        var own = replaced.Values.Where(change => Layout.SiteOf(change.Part.Source) == Site);
        var stored = own.ToDictionary(change => Layout.SlotOf(change.Part.Source), change => Store(change.Part, change.Version));
        var documents = Documents.With(stored);
        return edges.Finish() with
        {
            LooseEntries = LooseEntries.With(entries),
            Programs = entries.Where(entry => entry.Value?.Program != LooseEntries[entry.Key]?.Program)
                .Aggregate(Programs, WithProgram),
            Folders = Folders.After(entries.Select(entry => (RulesOf(Layout.IdOf(Site, entry.Key)), entry.Value?.Rules))),
            Documents = documents,
            Index = Index.After(Documents, documents, stored.Keys),
            Inbound = Inbound.Replace([.. replaced.Values.Select(change => (change.Part.Source, change.Part.Links))]),
        };
    }

    /// <summary>The partition after a segment that a write has made.</summary>
    public Partition Apply(Segment written, long version)
    {
        var segment = new DocumentSegment(written, version, Labels.Intern);
        var (replaced, ids) = (segment.Replaced.Span.ToArray(), segment.Ids);
        var own = Array.FindAll(replaced, source => Layout.SiteOf(source) == Site);

        // What has edges or a loose entry here goes as in any other write.
        var loose =
            replaced.Where(EdgeHolders.Contains).Union(own.Where(source => LooseEntries[Layout.SlotOf(source)] is not null));
        var cleared = Apply(loose.Select(source => (new SourcePart(source), version)));

        var going =
            own.Where(cleared.HasDocument).Select(source => KeyValuePair.Create(Layout.SlotOf(source), default(Location)));
        var coming = Enumerable.Range(0, segment.RowCount)
            .Select(row => KeyValuePair.Create(Layout.SlotOf(ids[row]), new Location(segment, row)));
        var after = cleared with { Documents = cleared.Documents.With(going.Concat(coming)) };
        return after with
        {
            Folders = cleared.Folders.After(own.Select(source => (cleared.RulesOf(source), after.RulesOf(source)))),
            Index = Index.After(Documents, after.Documents, own.Select(Layout.SlotOf)),
            Inbound = cleared.Inbound.Add(segment),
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

    private Location Store(SourcePart part, long version)
    {
        if (part.Document is not { } document) return default;
        (var numbers, document.Labels) = Labels.Share(document.Labels);
        return new(new StoredDocument(part.Source, document, numbers, part.TargetIds is [] ? [] : part.TargetIds)
        {
            Version = version > 0 ? version : part.Entry?.Version ?? 0,
        });
    }
}
