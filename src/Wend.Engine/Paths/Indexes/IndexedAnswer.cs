using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Indexes;

/// <summary>What the summaries of a worker's sites say of a twig, and the documents that are left to be searched.</summary>
internal sealed class IndexedAnswer
{
    /// <summary>The summaries of fewer nodes have answered before another core has woken.</summary>
    private const long LeastWeightShared = 1 << 20;

    private readonly GraphView _view;

    // By site. It is null where no summary answers.
    private readonly TwigRun?[] _runs;
    private readonly Lazy<Dictionary<int, ArraySegment<int>>> _ends;

    /// <summary>With no twig, all documents are left.</summary>
    public IndexedAnswer(Twig? twig, GraphView view, QueryBudget budget)
    {
        (_view, _runs) = (view, new TwigRun?[view.Layout.SiteCount]);
        _ends = new(() => _runs.SelectMany(run => run?.Ends() ?? []).ToDictionary());
        if (twig is null) return;

        Partition[] summarised = [.. view.Partitions.Where(partition => view.SummaryOf(partition) is not null)];
        var isShared = view.Analysis is null && summarised.Sum(partition => partition.Index.Weight) >= LeastWeightShared;
        Cores.Spread(summarised.Length, isShared ? Math.Min(summarised.Length, Environment.ProcessorCount) : 1, (_, at) =>
            _runs[summarised[at].Site] = new TwigRun(twig, view.SummaryOf(summarised[at])!, summarised[at], view, budget));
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
