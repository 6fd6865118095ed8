using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Schemas.Nearness;

/// <summary>
/// For each phrase of a search, the vertices of one worker that have it. A vertex that has them all scores zero, and such rows
/// come first, in document order. So once some first documents have as many of those as are wanted, no other holder matters.
/// </summary>
internal sealed class Holders
{
    /// <summary>Here and at the coordinator.</summary>
    private const int BytesPerHolder = 32;

    private readonly GraphView _view;
    private readonly NearnessQuery _query;
    private readonly QueryBudget _budget;
    private readonly PhraseFinder[] _finders;
    private readonly List<NodeId>[] _byPhrase;

    public Holders(GraphView view, NearnessQuery query, QueryBudget budget)
    {
        (_view, _query, _budget) = (view, query, budget);
        var unindexed = view.Partitions.SelectMany(UnindexedIn).ToHashSet();
        _finders = Array.ConvertAll(query.Phrases, phrase => new PhraseFinder(view, phrase, query.IsByLinks, unindexed, budget));
        _byPhrase = Array.ConvertAll(query.Phrases, _ => new List<NodeId>());
    }

    /// <param name="rowsAt">Counts the candidates that a vertex stands for.</param>
    public List<NodeId>[] Find(Func<NodeId, int> rowsAt)
    {
        var sources = _finders.Select(finder => finder.Sources);
        var promising = sources.Aggregate(Enumerable.Intersect).ToHashSet();

        var rowCount = 0L;
        foreach (var (_, source) in NodeRows.InOrderOfNames(promising, _view))
        {
            rowCount += AddIn(source).Sum(index => rowsAt(NodeId.InDocument(source, index)));
            if (rowCount > 0 && rowCount >= _query.MostRows) return _byPhrase;
        }
        foreach (var source in sources.SelectMany(own => own).Except(promising)) AddIn(source);
        if (!_query.IsByLinks) AddInGraph();
        return _byPhrase;
    }

    private static IEnumerable<int> UnindexedIn(Partition site)
    {
        var hasIndexes = site.DocumentSegments.All(segment => segment.Words is not null);
        return (hasIndexes ? site.LooseEntries.Indexes : site.Documents.Slots)
            .Where(slot => site.Documents.Lists(slot) && site.Documents.LocationOf(slot).Segment?.Words is null)
            .Select(slot => site.Layout.IdOf(site.Site, slot));
    }

    /// <summary>Returns the vertices that have all the phrases.</summary>
    private List<int> AddIn(int source)
    {
        List<int>? shared = null;
        foreach (var (finder, holders) in _finders.Zip(_byPhrase))
        {
            var found = finder.FindIn(source);
            _budget.Charge((long)BytesPerHolder * found.Count);
            foreach (var index in found) holders.Add(NodeId.InDocument(source, index));
            shared = shared?.FindAll(index => found.BinarySearch(index) >= 0) ?? found;
        }
        return shared!;
    }

    private void AddInGraph()
    {
        foreach (var (finder, holders) in _finders.Zip(_byPhrase))
        {
            foreach (var node in _view.Partitions.SelectMany(finder.FindInGraph))
            {
                _budget.Charge(BytesPerHolder);
                holders.Add(node);
            }
        }
    }
}
