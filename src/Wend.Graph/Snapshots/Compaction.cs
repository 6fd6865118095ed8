using Wend.Graph.Budgets;
using Wend.Graph.Changes;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Edges;
using Wend.Graph.Indexes;
using Wend.Graph.Segments;

namespace Wend.Graph.Snapshots;

/// <summary>
/// A snapshot of a partition, which is also its compaction. It is written beside the site's work, from one version. Once the
/// journal points to it, the site <b>adopts</b> it: its latest version then reads from the new segments all that has not changed.
/// </summary>
/// <remarks>Ids and the numbers of labels stay as they were, so nothing that a view or a query holds needs to change.</remarks>
internal sealed class Compaction
{
    private const int BytesPerBatch = 4 << 20;

    private readonly Partition _before;
    private readonly ISegmentStore _store;
    private readonly SegmentUse[] _merged;
    private readonly List<DocumentSegment> _written = [];
    private readonly Segment?[] _edges;
    private readonly Partition _after;

    /// <param name="partition">The version to write.</param>
    /// <param name="store">Takes the segments.</param>
    /// <param name="storesIndex">Whether to write a summary of the documents, unless one is stored.</param>
    public Compaction(Partition partition, ISegmentStore store, bool storesIndex)
    {
        (_before, _store) = (partition, store);
        var loose = LooseParts().ToList();
        _merged = MergePolicy.Choose(SegmentUse.AllOf(partition), loose.Sum(part => part.Bytes));
        WriteDocuments(loose.Concat(_merged.SelectMany(LivePartsOf)));

        var moved = Moved(partition, changed: []);
        var index = storesIndex && partition.Index.Segment is null ? WriteIndex(moved.Documents) : partition.Index;
        _edges = [WriteEdges(partition.Outgoing.Packed), WriteEdges(partition.Incoming.Packed)];
        _after = moved with { Index = index };
        Root = store.Open(SnapshotRoot.Write(_after, _edges, store.Create()));
    }

    public Segment Root { get; }

    /// <summary>All that the snapshot consists of.</summary>
    public IEnumerable<SegmentName> Segments => _after.DocumentSegments.Select(documents => documents.Segment)
        .Concat([Root, _after.Index.Segment, .. _edges]).OfType<Segment>().Select(segment => segment.Name);

    /// <summary>The keys of the originals that lie in no segment.</summary>
    public IEnumerable<string> OriginalBlobs =>
        SegmentUse.AllOf(_after)
            .SelectMany(use => use.Segment.Blobs.Where(blob => use.Rows.Has(blob.Row)).Select(blob => blob.Key))
            .Concat(_after.LooseEntries.Items.Select(entry => entry.Original.Blob).Where(key => key != ""));

    /// <summary>What each of a process's sites may hold for its writing.</summary>
    public static long MostHeldBytes(SiteLayout layout) => Math.Min(256 << 20, ProcessHeap.Limit / 8 / layout.SiteCount);

    /// <summary>For the one thread that owns the site.</summary>
    /// <param name="latest">The version that was written, or a later one.</param>
    /// <param name="changed">The sources, of any site, that were written between the two.</param>
    /// <param name="handedOut">The ids that later versions or open writes may use, even if the snapshot does not.</param>
    public Partition Adopt(Partition latest, HashSet<int> changed, IEnumerable<IdBatch> handedOut)
    {
        NoteStored(_before.Outgoing.Packed, _edges[0]);
        NoteStored(_before.Incoming.Packed, _edges[1]);
        var moved = Moved(latest, changed);
        var index = _after.Index == _before.Index
            ? latest.Index
            : _after.Index.After(_after.Documents, moved.Documents, moved.Documents.DifferencesFrom(_after.Documents));
        moved = moved with { Index = index.Over(moved.Documents) };

        var (sources, nodes) = SnapshotRoot.NamesIn(Root);
        return moved with
        {
            Root = Root,
            SourceNames = NamesFrom(sources, latest.SourceNames, handedOut.SelectMany(ids => ids.Sources)),
            NodeNames = NamesFrom(nodes, latest.NodeNames, handedOut.SelectMany(ids => ids.Nodes)),
            Labels = LabelTable.Of(InUse.Labels(moved)),
        };
    }

    // Rows in the heap have huge pages, which a search notices, so they stay there while there is ample room.
    private void NoteStored(PackedEdges packed, Segment? segment)
    {
        if (segment is null || packed.Segment is not null) return;
        packed.NoteStored(segment, maps: packed.HeapBytes > MostHeldBytes(_before.Layout) / 2);
    }

    private NameTable NamesFrom(StoredNames stored, NameTable latest, IEnumerable<int> handedOut)
    {
        var names = new NameTable(stored);
        foreach (var slot in handedOut.Select(_before.Layout.SlotOf))
        {
            if (names[slot].IsEmpty) names.Assign(slot, latest[slot]);
        }
        names.ReuseGaps();
        return names;
    }

    private IEnumerable<SourcePart> LooseParts() =>
        _before.LooseEntries.Indexes.Where(_before.Documents.Has)
            .Select(slot => DocumentPart(_before.Layout.IdOf(_before.Site, slot)))
            .Concat(_before.Inbound.Loose.BySource.Select(held => new SourcePart(held.Key) { Links = held.Value }));

    private IEnumerable<SourcePart> LivePartsOf(SegmentUse use)
    {
        var ids = use.Segment.Ids;
        return use.Rows.Members().Select(row => DocumentPart(ids[row]))
            .Concat(use.Links.Holders.Select(holder =>
                new SourcePart(use.Links.SourceOf(holder)) { Links = use.Links.From(holder) }));
    }

    private SourcePart DocumentPart(int source)
    {
        var document = _before.Documents.Passing(_before.Layout.SlotOf(source))!;
        return new SourcePart(source)
        {
            Entry = _before.WholeEntryOf(source),
            Document = document.Content,
            TargetIds = document.TargetIds
        };
    }

    private void WriteDocuments(IEnumerable<SourcePart> parts)
    {
        using var series = new SegmentSeries(_store, MostHeldBytes(_before.Layout));
        foreach (var batch in parts.InBatches(part => part.Bytes, BytesPerBatch)) series.Add(batch, replaces: false);

        // Only the site's own thread may ask its table for a number.
        var numbers = _before.Labels.ToArray().Index().DistinctBy(label => label.Item)
            .ToDictionary(label => label.Item, label => label.Index);
        _written.AddRange(
            series.Finish().Select(name => new DocumentSegment(_store.Open(name), version: 0, label => numbers[label])));
    }

    private DocumentIndex WriteIndex(DocumentTable documents)
    {
        var name = SummaryWriter.Write(documents, _store.Create(), (int)(MostHeldBytes(_before.Layout) / sizeof(int)));
        return DocumentIndex.Of(_store.Open(name), documents, changedSlots: [], _before.Index.Weight, changedWeight: 0);
    }

    private Segment? WriteEdges(PackedEdges packed)
    {
        if (packed.Count == 0 || packed.Segment is not null) return packed.Segment;
        using var output = new SegmentWriter(_store.Create());
        packed.WriteTo(output);
        return _store.Open(output.Finish());
    }

    /// <summary>
    /// A version with the new segments in place of what they copy, but for the sources that have changed since.
    /// </summary>
    private Partition Moved(Partition partition, HashSet<int> changed)
    {
        var moves =
            from segment in _written
            let ids = segment.Ids
            from row in Enumerable.Range(0, segment.RowCount)
            where !changed.Contains(ids[row])
            select KeyValuePair.Create(partition.Layout.SlotOf(ids[row]), new Location(segment, row));
        var documents = partition.Documents.With(moves);
        var noLongerLoose = partition.LooseEntries.Indexes.Where(slot => documents.LocationOf(slot).Segment is not null);

        int[] changedInOrder = [.. changed.Order()];
        var stillLoose = partition.Inbound.Loose.BySource.Where(held => changed.Contains(held.Key));
        return partition with
        {
            Documents = documents,
            LooseEntries = PagedList<SourceEntry>.Empty.With(partition.LooseEntries.Indexes.Except(noLongerLoose)
                .Select(slot => KeyValuePair.Create(slot, partition.LooseEntries[slot]))),
            Inbound = new InboundLinks
            {
                Stored =
                [
                    .. partition.Inbound.Stored.ExceptBy(_merged.Select(use => use.Segment), links => links.Segment),
                    .. _written.Select(segment => new LiveLinks(segment, Dead: []).Without(changedInOrder)),
                ],
                Loose = LooseLinks.Empty.Replace(stillLoose.Select(held => (held.Key, held.Value))),
            },
        };
    }
}
