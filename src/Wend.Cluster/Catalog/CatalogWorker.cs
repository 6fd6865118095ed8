using System.Diagnostics;
using System.Text;
using Google.Protobuf;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Stored;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Collections;
using Wend.Graph.Edges;

namespace Wend.Cluster.Catalog;

/// <summary>A source as its site lists it.</summary>
internal sealed record ListedSource(string Name, int Id, SourceEntry Entry);

/// <summary>Asks for those of some sources that exist.</summary>
internal sealed record FindSources(string[] Names) : WorkRequest<SourceList>;

/// <summary>Asks for the sources whose names start so, without their content.</summary>
internal sealed record ListSources(string Prefix) : WorkRequest<SourceList>;

internal sealed record SourceList(ListedSource[] Sources) : WorkReply;

/// <summary>Asks for the next pieces of a source's document, or else of its edges that start on the worker's sites.</summary>
internal sealed record NextPieces(int Source, bool OfDocument) : WorkRequest<Fields>;

internal sealed record MeasureSites : WorkRequest<SiteSizes>;

internal sealed record SiteSizes(PartitionSize[] Sizes) : WorkReply;

/// <summary>Has every checksum of the sites' segments read.</summary>
internal sealed record VerifySegments : WorkRequest<SegmentsVerified>;

internal sealed record SegmentsVerified(VerifiedSegment[] Segments) : WorkReply;

/// <summary>A row of <c>wend verify</c>.</summary>
/// <param name="Site">The site that needs it.</param>
/// <param name="Segment">Its key.</param>
/// <param name="Bytes">Its length.</param>
/// <param name="State"><c>whole</c>, <c>repaired</c> or <c>damaged</c>.</param>
internal sealed record VerifiedSegment(int Site, string Segment, long Bytes, string State);

/// <summary>The sites' side of listing, fetching and backing up sources.</summary>
internal sealed class CatalogWorker(Partition[] partitions) : IWorker
{
    private const int PageBytes = 1 << 20;
    private const int EdgesPerPart = 1 << 15;

    private readonly GraphView _view = new(partitions);
    private IEnumerator<Piece>? _pieces;

    public WorkReply Handle(WorkRequest request) => request switch
    {
        FindSources find => new SourceList([.. find.Names.Select(Find).OfType<ListedSource>()]),
        FindRules find => KeptRules.Find(partitions, find.Names),
        ListSources list => new SourceList([.. partitions.SelectMany(partition => List(partition, list.Prefix))]),
        MeasureSites => new SiteSizes(Array.ConvertAll(partitions, PartitionSize.Of)),
        VerifySegments => new SegmentsVerified([.. partitions.SelectMany(Verify)]),
        NextPieces next => Next(next),
        Describe describe => new NodeDescriber(_view).Describe(Packing.Unpack<NodeId>(describe.Nodes), describe.Wanted),
        _ => throw new UnreachableException(),
    };

    private static IEnumerable<VerifiedSegment> Verify(Partition partition) => partition.Segments.Select(segment =>
        new VerifiedSegment(partition.Site, segment.Name.Key, segment.Name.Length, $"{segment.Verify()}".ToLowerInvariant()));

    private static IEnumerable<ListedSource> List(Partition partition, string prefix) =>
        from id in partition.SourceIds
        let name = partition.NameOf(id)
        where name.StartsWith(prefix, StringComparison.Ordinal)
        select new ListedSource(name, id, partition.EntryOf(id)! with { Original = Payload.Empty, Rules = ReadRules.Usual });

    // A row's edges come together, so an edge that the source states twice is dropped within its part.
    private static IEnumerable<SourcePart> EdgesOf(Partition partition, int source) =>
        from held in partition.Outgoing.HeldBy(source).Chunk(EdgesPerPart)
        let edges = held.Select(edge => new Edge(partition.Layout.IdOf(partition.Site, edge.Slot), edge.Label, edge.Far))
        select PartOf(partition, source, [.. edges.Distinct()]);

    /// <summary>A part that adds some edges, whose labels are given by the partition's numbers.</summary>
    private static SourcePart PartOf(Partition partition, int source, Edge[] edges)
    {
        var used = edges.Select(edge => edge.Label).Distinct().Index().ToDictionary(label => label.Item, label => label.Index);
        return new SourcePart(source, ChangeKind.AddEdges)
        {
            Edges = [Array.ConvertAll(edges, edge => edge with { Label = used[edge.Label] })],
            Labels = [.. used.Keys.Select(label => partition.Labels[label])],
        };
    }

    private ListedSource? Find(string name)
    {
        var utf8 = Encoding.UTF8.GetBytes(name);
        var partition = _view.PartitionAt(_view.Layout.SiteOfName(utf8));
        if (partition?.SourceNames.Find(utf8) is not (>= 0 and var slot)) return null;
        var source = _view.Layout.IdOf(partition.Site, slot);
        return partition.WholeEntryOf(source) is { } entry ? new ListedSource(name, source, entry) : null;
    }

    private Fields Next(NextPieces request)
    {
        var parts = request.OfDocument
            ? [new SourcePart(0) { Document = _view.OwnerOf(request.Source)!.DocumentOf(request.Source)!.Content }]
            : partitions.SelectMany(partition => EdgesOf(partition, request.Source));
        _pieces ??= parts.SelectMany(PieceWriter.PiecesOf).GetEnumerator();

        using var page = new MemoryStream();
        var hasMore = true;
        while (page.Length < PageBytes && (hasMore = _pieces.MoveNext())) _pieces.Current.WriteDelimitedTo(page);
        if (!hasMore) _pieces = null;
        return new Fields(page.ToArray(), hasMore);
    }
}
