using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Schemas.Nearness;

/// <summary>
/// One worker's arrivals, by number and by vertex. A search keeps up to millions, so nothing large is ever copied to grow, and
/// the vertices of a document are found by position and not by hash, which keeps neighbours together in memory.
/// A <b>page</b> has the first arrivals at a few vertices in a row.
/// </summary>
internal sealed class Arrivals(int waveCount, QueryBudget budget)
{
    /// <summary>With its vertex's place in a list of rows.</summary>
    private const int BytesPerArrival = 48;

    private const int ArrivalsPerChunk = 1024;
    private const int VerticesPerPage = 4;
    private const int PagesPerChunk = 256;

    private readonly List<Arrival[]> _chunks = [];

    /// <summary>For each vertex of a page and each wave, the number of the first arrival plus one, or zero.</summary>
    private readonly List<int[]> _pageChunks = [];

    /// <summary>By source, and under -1 for the graph: for each few vertices, their page's number plus one, or zero.</summary>
    private readonly Dictionary<int, int[]> _pageTables = [];

    private (int Source, int[] Table) _lastUsed = (int.MinValue, []);
    private int _pageCount;

    public int Count { get; private set; }

    public ref Arrival this[int number] => ref _chunks[number / ArrivalsPerChunk][number % ArrivalsPerChunk];

    public bool HasAnyIn(int source) => _pageTables.ContainsKey(source);

    public void Add(in Arrival arrival)
    {
        if (Count == _chunks.Count * ArrivalsPerChunk)
        {
            budget.Charge(BytesPerArrival * ArrivalsPerChunk);
            _chunks.Add(new Arrival[ArrivalsPerChunk]);
        }
        this[Count++] = arrival;
    }

    /// <summary>Forgets the latest, each of which is the first of its wave at its vertex.</summary>
    public void RemoveFrom(int number)
    {
        for (; Count > number; Count--) FirstAt(this[Count - 1].Vertex)[this[Count - 1].Wave] = 0;
    }

    /// <summary>For each wave, the number of its first arrival plus one, or zero. Empty if the vertex has no page.</summary>
    public Span<int> FirstAt(NodeId vertex)
    {
        var (table, entry) = (TableOf(vertex.Source), vertex.Index / VerticesPerPage);
        if (entry >= table.Length || table[entry] == 0) return [];
        var page = table[entry] - 1;
        var row = (page % PagesPerChunk * VerticesPerPage) + (vertex.Index % VerticesPerPage);
        return _pageChunks[page / PagesPerChunk].AsSpan(row * waveCount, waveCount);
    }

    /// <summary>Makes room where <see cref="FirstAt"/> is empty, and returns that.</summary>
    public Span<int> MakeFirstAt(NodeId vertex)
    {
        var (table, entry) = (TableOf(vertex.Source), vertex.Index / VerticesPerPage);
        if (entry >= table.Length)
        {
            var longer = NewNumbers(Math.Max(entry + 1, 2 * table.Length));
            table.CopyTo(longer, 0);
            table = _pageTables[vertex.Source] = _lastUsed.Table = longer;
        }
        if (_pageCount % PagesPerChunk == 0) _pageChunks.Add(NewNumbers(PagesPerChunk * VerticesPerPage * waveCount));
        table[entry] = ++_pageCount;
        return FirstAt(vertex);
    }

    private int[] TableOf(int source)
    {
        if (_lastUsed.Source != source) _lastUsed = (source, _pageTables.TryGetValue(source, out var table) ? table : []);
        return _lastUsed.Table;
    }

    private int[] NewNumbers(int count)
    {
        budget.Charge((long)sizeof(int) * count);
        return new int[count];
    }
}
