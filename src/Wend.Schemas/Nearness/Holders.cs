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

    private readonly QueryBudget _budget;
    private readonly PhraseFinder[] _finders;
    private readonly List<NodeId>[] _byPhrase;

    private Holders(GraphView view, NearnessQuery query, QueryBudget budget)
    {
        _budget = budget;
        _finders = Array.ConvertAll(query.Phrases, phrase => new PhraseFinder(view, phrase, query.IsByLinks, budget));
        _byPhrase = Array.ConvertAll(query.Phrases, _ => new List<NodeId>());
    }

    /// <param name="view">The data.</param>
    /// <param name="query">The search.</param>
    /// <param name="rowsAt">Counts the candidates that a vertex stands for.</param>
    /// <param name="budget">The worker's.</param>
    public static List<NodeId>[] Find(GraphView view, NearnessQuery query, Func<NodeId, int> rowsAt, QueryBudget budget)
    {
        var holders = new Holders(view, query, budget);
        var sources = holders._finders.Select(finder => finder.Sources);
        var promising = sources.Aggregate(Enumerable.Intersect).ToHashSet();

        var rowCount = 0L;
        foreach (var (_, source) in NodeRows.ByName(promising, view, source => (int[])[source]))
        {
            rowCount += holders.AddIn(source).Sum(index => rowsAt(NodeId.InDocument(source, index)));
            if (rowCount > 0 && rowCount >= query.MostRows) return holders._byPhrase;
        }
        foreach (var source in sources.SelectMany(own => own).Except(promising)) holders.AddIn(source);
        if (!query.IsByLinks) holders.AddInGraph(view);
        return holders._byPhrase;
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

    private void AddInGraph(GraphView view)
    {
        foreach (var (finder, holders) in _finders.Zip(_byPhrase))
        {
            foreach (var node in view.Partitions.SelectMany(finder.FindInGraph))
            {
                _budget.Charge(BytesPerHolder);
                holders.Add(node);
            }
        }
    }
}
