using System.Diagnostics;
using System.Text;
using Google.Protobuf;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Stored;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Changes;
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
        NextPieces next => Next(next),
        Describe describe => new NodeDescriber(_view).Describe(Packing.Unpack<NodeId>(describe.Nodes), describe.Wanted),
        _ => throw new UnreachableException(),
    };

    private static IEnumerable<ListedSource> List(Partition partition, string prefix) =>
        from id in partition.SourceIds
        let name = partition.NameOf(id)
        where name.StartsWith(prefix, StringComparison.Ordinal)
        select new ListedSource(name, id, partition.EntryOf(id)! with { Original = Payload.Empty, Rules = ReadRules.Usual });

    // A row's edges come together, so an edge that the source states twice is dropped within its part.
    private static IEnumerable<SourcePart> EdgesOf(Partition partition, int source) =>
        from held in partition.Outgoing.HeldBy(source).Chunk(EdgesPerPart)
        let edges = held.Select(edge => new Edge(partition.Layout.IdOf(partition.Site, edge.Slot), edge.Label, edge.Far))
        select PartitionContent.PartOf(partition, source, [.. edges.Distinct()]);

    private ListedSource? Find(string name)
    {
        var utf8 = Encoding.UTF8.GetBytes(name);
        var partition = _view.PartitionAt(_view.Layout.SiteOfName(utf8));
        return partition?.SourceNames.Find(utf8) is >= 0 and int slot && partition.Entries[slot] is { } entry
            ? new ListedSource(name, _view.Layout.IdOf(partition.Site, slot), entry)
            : null;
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
