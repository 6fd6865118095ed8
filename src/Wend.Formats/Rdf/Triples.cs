using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.Rdf;

/// <summary>Collects the triples of a syntax that nests and abbreviates, with nodes as numbers.</summary>
internal sealed class Triples(string sourceName)
{
    private readonly Dictionary<Predicate, int> _labels = [];
    private readonly Expansion _expansion = Expansion.Current;
    private int _blankCount;

    public EdgeList Edges { get; } = new();

    public int Node(string name) => Edges.Nodes.Intern(name);

    public string NameOf(int node) => Edges.Nodes.TextOf(node);

    public int BlankNode(string label) => Node(BlankNodes.Name(label, sourceName));

    public int NewBlankNode() => BlankNode(BlankNodes.Anonymous(++_blankCount));

    // An edge holds only numbers, but a backup or a download spells out its three names.
    public void Add(int subject, Predicate predicate, int target)
    {
        _expansion.ChargeName(Edges.Nodes[subject].Length);
        _expansion.ChargeName(predicate.Iri.Length);
        _expansion.ChargeName(Edges.Nodes[target].Length);
        if (!_labels.TryGetValue(predicate, out var label))
        {
            label = _labels[predicate] = Edges.Labels.Intern(Label.Predicate(predicate.Iri, predicate.Written));
        }
        Edges.Edges.Add(new Edge(subject, label, target));
    }

    /// <summary>Adds the cells of an RDF list, and gives its head.</summary>
    public int AddList(IReadOnlyList<int> items)
    {
        int[] cells = [.. items.Select(_ => NewBlankNode()), Node(Vocabulary.Nil)];
        for (var at = 0; at < items.Count; at++)
        {
            Add(cells[at], Vocabulary.First, items[at]);
            Add(cells[at], Vocabulary.Rest, cells[at + 1]);
        }
        return cells[0];
    }
}
