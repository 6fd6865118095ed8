using System.Text.RegularExpressions;

namespace Wend.Tests.Model;

/// <summary>A search by nearness, slowly: breadth first over pairs of a vertex and the one before it.</summary>
internal sealed class ModelSearch
{
    private readonly ModelGraph _graph;
    private readonly bool _isByLinks;
    private readonly ILookup<string, string> _neighbours;

    public ModelSearch(ModelGraph graph, bool isByLinks)
    {
        (_graph, _isByLinks) = (graph, isByLinks);
        bool Counts(string step) => isByLinks ? step is "=>" or "^=>" : step is not ("=>" or "^=>");
        var edges =
            from start in graph.Steps
            from step in start
            where Counts(step.Step) && VertexOf(start.Key) != VertexOf(step.To)
            select (From: VertexOf(start.Key), To: VertexOf(step.To));
        _neighbours = edges.ToLookup(edge => edge.From, edge => edge.To);
    }

    public string VertexOf(string node) => _isByLinks ? node.Split('#')[0] : node.Split("/@")[0];

    public IEnumerable<string> HoldersOf(string word)
    {
        bool IsIn(string? text) => Regex.IsMatch(text ?? "", $@"\b{word}\b", RegexOptions.IgnoreCase);
        bool Holds(string node) => IsIn(_graph.OwnTexts.GetValueOrDefault(node) ?? _graph.Texts[node])
            || _graph.Steps[node].Any(step => step.Step.Equals($"^{word}", StringComparison.OrdinalIgnoreCase));

        // The model's attributes are all ids or links, and only a document's name has a dot.
        var nodes = _graph.Texts.Keys.Where(node => !node.Contains("/@") && (!_isByLinks || node.Contains('.')));
        return nodes.Where(Holds).Select(VertexOf).Distinct();
    }

    public Dictionary<string, int> DistancesFrom(IEnumerable<string> starts, int within)
    {
        Dictionary<string, int> distances = [];
        HashSet<(string Vertex, string Before)> level = [.. starts.Select(start => (start, ""))];
        for (var distance = 0; distance <= within; distance++)
        {
            foreach (var (vertex, _) in level) distances.TryAdd(vertex, distance);
            level =
            [
                .. from at in level
                   from next in _neighbours[at.Vertex]
                   where MayPass(at.Before, at.Vertex, next)
                   select (next, at.Vertex),
            ];
        }
        return distances;
    }

    public bool IsRoute(string[] route) => route.Zip(route.Skip(1)).All(edge => _neighbours[edge.First].Contains(edge.Second))
        && route.Zip(route.Skip(1), route.Skip(2)).All(turn => MayPass(turn.First, turn.Second, turn.Third));

    private bool MayPass(string before, string vertex, string next)
    {
        string? ParentOf(string node) => _graph.Parents.GetValueOrDefault(node);
        var isHub =
            ParentOf(vertex) is not { } parent || (ParentOf(parent) is null && parent.EndsWith(".xml", StringComparison.Ordinal));
        return next != before && !(isHub && ParentOf(before) == vertex && ParentOf(next) == vertex);
    }
}
