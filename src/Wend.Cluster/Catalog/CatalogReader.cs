using System.Runtime.InteropServices;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Runtime;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Cluster.Catalog;

/// <summary>The coordinator's side of reading the sources of one version.</summary>
internal sealed class CatalogReader(WorkerTeam team, ReadPoint point)
{
    public long Version => point.Version;

    public long LastLeap => point.LastLeap;

    public async Task<List<ListedSource>> FindAsync(IEnumerable<string> names)
    {
        var byWorker = names.ToLookup(team.WorkerOf);
        var found = await team.AskEachAsync<SourceList>(
            worker => byWorker.Contains(worker) ? new FindSources([.. byWorker[worker]]) : null);
        return [.. found.SelectMany(list => list.Sources)];
    }

    public async Task<List<ListedSource>> ListAsync(string prefix) =>
    [
        .. (await team.AskAllAsync(new ListSources(prefix))).SelectMany(list => list.Sources)
            .OrderBy(source => System.Text.Encoding.UTF8.GetBytes(source.Name), Utf8Text.Order),
    ];

    /// <summary>All the sources in order, each with its original.</summary>
    public async IAsyncEnumerable<ListedSource> WholeSourcesAsync()
    {
        foreach (var names in (await ListAsync("")).Select(source => source.Name).Chunk(64))
        {
            foreach (var source in await FindAsync(names)) yield return source;
        }
    }

    public IAsyncEnumerable<Piece> ContentOf(ListedSource source) =>
        FormatNames.Parse(source.Entry.Format).IsGraph() ? EdgesOf(source).Select(SourcePieces.Of)
        : source.Entry.Program is not null ? AsyncEnumerable.Empty<Piece>()
        : PiecesAsync(team.WorkerOf(source.Name), new NextPieces(source.Id, OfDocument: true));

    /// <summary>A graph source's edges, some at a time.</summary>
    public async IAsyncEnumerable<NamedEdge[]> EdgesOf(ListedSource source)
    {
        List<Label> labels = [];
        for (var worker = 0; worker < team.Count; worker++)
        {
            await foreach (var piece in PiecesAsync(worker, new NextPieces(source.Id, OfDocument: false)))
            {
                if (piece.Part is not null) labels.Clear();
                labels.AddRange(piece.Labels.Select(Records.ToLabel));
                if (piece.Edges.IsEmpty) continue;

                var edges = MemoryMarshal.Cast<byte, Edge>(piece.Edges.Span).ToArray();
                var names = await NodeDescriptions.FetchAsync(
                    team, edges.SelectMany(edge => (int[])[edge.Source, edge.Target]).Select(NodeId.OfGraph), Description.Name);
                ReadOnlyMemory<byte> NameOf(int node) => names[NodeId.OfGraph(node)].First;
                yield return Array.ConvertAll(edges, edge =>
                    new NamedEdge(NameOf(edge.Source), labels[edge.Label], NameOf(edge.Target)));
            }
        }
    }

    private async IAsyncEnumerable<Piece> PiecesAsync(int worker, NextPieces request)
    {
        for (var hasMore = true; hasMore;)
        {
            var page = await team.AskAsync(worker, request);
            hasMore = page.HasMore;
            foreach (var piece in PieceReader.PiecesIn(new MemoryStream(page.Packed))) yield return piece;
        }
    }
}
