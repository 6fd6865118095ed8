using System.Buffers;
using System.Collections.Immutable;
using System.Diagnostics;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Edges;
using Wend.Graph.Indexes;
using Wend.Graph.Segments;

namespace Wend.Graph.Snapshots;

/// <summary>
/// The segment from which a partition is opened. It has the names and the labels, the little that lies in no other segment, and
/// the names of those others. Opening reads four bytes for each document, and nothing of its content.
/// </summary>
internal static class SnapshotRoot
{
    /// <param name="partition">It has no loose document or link.</param>
    /// <param name="edges">The segments of its packed edges, outgoing first.</param>
    /// <param name="sink">Takes the segment.</param>
    public static SegmentName Write(Partition partition, Segment?[] edges, ISegmentSink sink)
    {
        Debug.Assert(partition.Inbound.Loose.BySource.Count == 0, "all links have been moved to segments");
        using var output = new SegmentWriter(sink);
        var contents = output.Contents;
        StoredNames.Write(partition.SourceNames, InUse.SourceSlots(partition), output);
        StoredNames.Write(partition.NodeNames, InUse.NodeSlots(partition), output);
        WriteLabels(InUse.Labels(partition), contents);
        contents.WriteList(SegmentUse.AllOf(partition), WriteUse);
        contents.WriteList([.. partition.LooseEntries.Indexes], (_, slot) =>
        {
            contents.WriteCount(slot);
            contents.WriteEntry(partition.LooseEntries[slot]!);
        });
        contents.WriteList([.. partition.Folders.All], (_, folder) =>
        {
            contents.WriteRules(folder.Rules);
            contents.WriteCount(folder.SourceCount);
        });
        WriteIndex(partition.Index, contents);
        WriteEdges(partition.Outgoing, edges[0], contents);
        WriteEdges(partition.Incoming, edges[1], contents);
        contents.WriteCount(partition.NodeIdBound);
        contents.WriteArray<int>([.. partition.EdgeHolders]);
        return output.Finish();
    }

    /// <summary>Its tables of names do not yet reuse their gaps.</summary>
    public static Partition Open(Segment root, ISegmentStore store, SiteLayout layout, int site)
    {
        var contents = root.Contents;
        var (sourceNames, nodeNames) = (new StoredNames(root, ref contents), new StoredNames(root, ref contents));
        var labels = TakeLabels(ref contents);
        var segments = contents.TakeList((ref use) => TakeUse(ref use, store, labels));
        var documents = DocumentTable.Empty.With(segments.SelectMany(use => LocationsOf(use, layout)));
        var entries =
            contents.TakeList(static (ref entry) => KeyValuePair.Create(entry.TakeCount(), (SourceEntry?)entry.TakeEntry()));
        var folders = contents.TakeList(static (ref folder) => new FolderRules(folder.TakeRules(), folder.TakeCount()));
        var partition = new Partition(layout, site)
        {
            Root = root,
            SourceNames = new NameTable(sourceNames),
            NodeNames = new NameTable(nodeNames),
            Labels = labels,
            Documents = documents,
            Inbound = new InboundLinks { Stored = Array.ConvertAll(segments, use => use.Links) },
            LooseEntries = PagedList<SourceEntry>.Empty.With(entries),
            Folders = LoadedFolders.Empty.With(folders),
            Index = TakeIndex(ref contents, store, documents),
            Outgoing = TakeEdges(ref contents, store),
            Incoming = TakeEdges(ref contents, store),
            NodeIdBound = contents.TakeCount(),
            EdgeHolders = [.. contents.TakeArray<int>()],
        };
        var programs = entries.Where(entry => entry.Value!.Program is not null);
        return partition with
        {
            Programs =
                programs.ToImmutableDictionary(entry => partition.SourceNames.TextOf(entry.Key), entry => entry.Value!.Program!),
        };
    }

    public static (StoredNames Sources, StoredNames Nodes) NamesIn(Segment root)
    {
        var contents = root.Contents;
        return (new StoredNames(root, ref contents), new StoredNames(root, ref contents));
    }

    private static IEnumerable<KeyValuePair<int, Location>> LocationsOf(SegmentUse use, SiteLayout layout)
    {
        var ids = use.Segment.Ids;
        return use.Rows.Members().Select(row => KeyValuePair.Create(layout.SlotOf(ids[row]), new Location(use.Segment, row)));
    }

    private static void WriteLabels(Label[] byNumber, ArrayBufferWriter<byte> output) =>
        output.WriteList([.. byNumber.Index().Where(label => label.Item != LabelTable.Vacant)], (_, label) =>
        {
            output.WriteCount(label.Index);
            output.WriteLabel(label.Item);
        });

    private static LabelTable TakeLabels(ref RecordReader record)
    {
        var live = record.TakeList(static (ref label) => (Number: label.TakeCount(), Label: label.TakeLabel()));
        Label[] byNumber = [.. Enumerable.Repeat(LabelTable.Vacant, live is [.., var last] ? last.Number + 1 : 0)];
        foreach (var (number, label) in live) byNumber[number] = label;
        return LabelTable.Of(byNumber);
    }

    private static void WriteUse(ArrayBufferWriter<byte> output, SegmentUse use)
    {
        output.WriteSegmentName(use.Segment.Segment.Name);
        output.Put(use.Segment.Version);
        output.WriteArray<ulong>(use.Links.Dead);
        output.Put(use.Links.DeadCount);
        output.WriteArray<ulong>(use.Rows);
        output.Put(use.Bytes);
    }

    private static SegmentUse TakeUse(ref RecordReader record, ISegmentStore store, LabelTable labels)
    {
        var segment = new DocumentSegment(store.Open(record.TakeSegmentName()!), record.Take<long>(), labels.Intern);
        var links = new LiveLinks(segment, record.TakeArray<ulong>()) { DeadCount = record.Take<long>() };
        return new SegmentUse(links, record.TakeArray<ulong>(), record.Take<long>());
    }

    private static void WriteIndex(DocumentIndex index, ArrayBufferWriter<byte> output)
    {
        output.WriteSegmentName(index.Segment?.Name);
        output.WriteArray<int>([.. index.ChangedSlots]);
        output.Put(index.Weight);
        output.Put(index.ChangedWeight);
    }

    private static DocumentIndex TakeIndex(ref RecordReader record, ISegmentStore store, DocumentTable documents)
    {
        var segment = record.TakeSegmentName() is { } name ? store.Open(name) : null;
        return DocumentIndex.Of(segment, documents, [.. record.TakeArray<int>()], record.Take<long>(), record.Take<long>());
    }

    private static void WriteEdges(EdgeStore edges, Segment? packed, ArrayBufferWriter<byte> output)
    {
        output.WriteSegmentName(packed?.Name);
        output.WriteArray<HeldEdge>([.. edges.Removed()]);
        output.WriteArray<HeldEdge>([.. edges.Added()]);
    }

    private static EdgeStore TakeEdges(ref RecordReader record, ISegmentStore store)
    {
        var packed = record.TakeSegmentName() is { } name ? EdgeStore.Over(PackedEdges.Open(store.Open(name))) : EdgeStore.Empty;
        return packed.Overlay(record.TakeArray<HeldEdge>(), record.TakeArray<HeldEdge>());
    }
}
