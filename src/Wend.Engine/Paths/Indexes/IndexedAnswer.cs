using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Indexes;

/// <summary>What the summaries of a worker's sites say of a twig, and the documents that are left to be searched.</summary>
internal sealed class IndexedAnswer
{
    private readonly GraphView _view;

    // By site. It is null where no summary answers.
    private readonly TwigRun?[] _runs;
    private readonly Lazy<Dictionary<int, ArraySegment<int>>> _ends;

    /// <summary>With no twig, all documents are left.</summary>
    public IndexedAnswer(Twig? twig, GraphView view, QueryBudget budget)
    {
        (_view, _runs) = (view, new TwigRun?[view.Layout.SiteCount]);
        foreach (var partition in view.Partitions)
        {
            if (twig is null || view.SummaryOf(partition) is not { } summary) continue;
            _runs[partition.Site] = new TwigRun(twig, summary, partition, view, budget);
        }
        _ends = new(() => _runs.SelectMany(run => run?.Ends() ?? []).ToDictionary());
    }

    public long VisitCount => _runs.Sum(run => run?.VisitCount ?? 0);

    public long Count => _runs.Sum(run => run?.Count ?? 0);

    public IEnumerable<StoredDocument> Uncovered =>
        _view.Partitions.SelectMany(partition => _runs[partition.Site]?.Uncovered ?? partition.Documents.Items);

    /// <summary>By the id of each document with some of the answer, those nodes in order.</summary>
    public IReadOnlyDictionary<int, ArraySegment<int>> Ends => _ends.Value;

    /// <summary>Null if the document is one of the <see cref="Uncovered"/>. Several threads may ask.</summary>
    public ArraySegment<int>? EndsIn(int source) =>
        _ends.Value.TryGetValue(source, out var nodes) ? nodes
        : _runs[_view.Layout.SiteOf(source)]?.Covers(_view.Layout.SlotOf(source)) == true ? ArraySegment<int>.Empty
        : default(ArraySegment<int>?);
}
