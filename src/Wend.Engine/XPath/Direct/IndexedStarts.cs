using Wend.Engine.Paths.Indexes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>What the summaries of a worker's sites say of the heads of a query's paths. All its cores share one.</summary>
internal sealed class IndexedStarts
{
    private readonly Dictionary<LocationPath, IndexedStart> _starts = new(ReferenceEqualityComparer.Instance);

    public IndexedStarts(IEnumerable<SplitPath> paths, GraphView view, QueryBudget budget)
    {
        // A path is cut only for a summary, since its head and rest may be slower to walk than the whole.
        if (!paths.Any() || !view.Partitions.Any(partition => view.SummaryOf(partition) is not null)) return;
        foreach (var path in paths) _starts[path.Whole] = new IndexedStart(path, new IndexedAnswer(path.Twig, view, budget));
    }

    public long VisitCount => _starts.Values.Sum(start => start.Answer.VisitCount);

    /// <summary>Null if the path must be walked from its top.</summary>
    public IndexedStart? Of(LocationPath path) => _starts.GetValueOrDefault(path);
}

/// <summary>A path, and the nodes at which its head ends.</summary>
internal sealed record IndexedStart(SplitPath Path, IndexedAnswer Answer);
