using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Indexes;

/// <summary>What the summaries of a worker's sites say of a twig, and the documents that are left to be searched.</summary>
internal sealed class IndexedAnswer
{
    private readonly (Partition Partition, TwigRun? Run)[] _sites;

    /// <summary>With no twig, all documents are left.</summary>
    public IndexedAnswer(Twig? twig, GraphView view, QueryBudget budget) => _sites =
    [
        .. view.Partitions.Select(partition =>
            (partition, twig is not null && view.SummaryOf(partition) is { } summary
                ? new TwigRun(twig, summary, partition, view, budget)
                : null)),
    ];

    public long VisitCount => _sites.Sum(site => site.Run?.VisitCount ?? 0);

    public long Count => _sites.Sum(site => site.Run?.Count ?? 0);

    public IEnumerable<StoredDocument> Uncovered =>
        _sites.SelectMany(site => site.Run?.Uncovered ?? site.Partition.Documents.Items);

    public IEnumerable<(StoredDocument Document, ArraySegment<int> Nodes)> Ends() =>
        _sites.SelectMany(site => site.Run?.Ends() ?? []);
}
