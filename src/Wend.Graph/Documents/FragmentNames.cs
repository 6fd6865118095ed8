namespace Wend.Graph.Documents;

/// <summary>The inverse of <see cref="Document.Resolve"/>: every fragment that names a node.</summary>
internal sealed class FragmentNames(Document document)
{
    private static readonly string[] Tops = ["top", "toP", "tOp", "tOP", "Top", "ToP", "TOp", "TOP"];

    private readonly ILookup<int, string> _anchors = document.Anchors
        .Where(anchor => !document.IsPointer(anchor.Key))
        .ToLookup(anchor => anchor.Value, anchor => anchor.Key);

    private readonly NodeIdWriter? _pointers = document.Model == DocumentModel.Data ? new NodeIdWriter("", document) : null;

    private readonly int[]? _positions = ElementPointer.AppliesTo(document) ? ElementPointer.PositionsIn(document) : null;

    /// <summary>Null among them stands for a link with no fragment.</summary>
    public IEnumerable<string?> Of(int node)
    {
        foreach (var anchor in _anchors[node]) yield return anchor;
        if (node == 0) yield return null;
        if (node == 0 && document.IsPage)
        {
            foreach (var top in Tops.Where(top => !document.Anchors.ContainsKey(top))) yield return top;
        }
        foreach (var steps in ElementPointersTo(node).Where(steps => !document.Anchors.ContainsKey(steps))) yield return steps;
        if (node == 0 || _pointers is null) yield break;

        var pointer = _pointers.IdOf(node)[1..];
        yield return pointer;
        if (document.IsKeyedItem(node)) yield return pointer[..pointer.LastIndexOf('/')];
    }

    private IEnumerable<string> ElementPointersTo(int node)
    {
        for (var steps = ""; _positions?[node] > 0;)
        {
            (steps, node) = ($"/{_positions[node]}{steps}", document.Parents[node]);
            if (node == 0) yield return ElementPointer.Of("", steps);
            foreach (var id in _anchors[node].Where(id => id != "" && !id.Contains('/')))
            {
                yield return ElementPointer.Of(id, steps);
            }
        }
    }
}
