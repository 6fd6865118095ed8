using System.Runtime.InteropServices;
using Wend.Graph.Budgets;
using Wend.Graph.Changes;
using Wend.Graph.Edges;

namespace Wend.Graph.History;

/// <summary>
/// What has happened to the graph, found by replaying its sources' changes. An edge stands while any source has it, and a node
/// while any edge touches it.
/// </summary>
/// <param name="idOfNode">Numbers the names of nodes, also of those that are gone.</param>
internal sealed class GraphAnnals(Func<ReadOnlySpan<byte>, int> idOfNode)
{
    // Sources may abbreviate one predicate in several ways, so a label is numbered by its IRI.
    private readonly Dictionary<string, int> _labelNumbers = [];
    private readonly List<Label> _labels = [];
    private readonly Dictionary<string, HashSet<Edge>> _bySource = [];
    private readonly Dictionary<Edge, int> _holderCounts = [];
    private readonly Dictionary<int, int> _degrees = [];
    private readonly Dictionary<(int Node, Happening What), List<Annotation>> _annotations = [];

    /// <summary>The nodes that there were, and that there no longer are.</summary>
    public IEnumerable<int> GoneNodes => _degrees.Where(node => node.Value == 0).Select(node => node.Key);

    public IEnumerable<Annotation> Of(int node, Happening what) => _annotations.GetValueOrDefault((node, what)) ?? [];

    /// <summary>Takes the next commit. What it removes and adds again has not changed.</summary>
    public void Replay(IEnumerable<SourceChange> changes, CommitTime time)
    {
        Dictionary<Edge, int> holders = [];
        foreach (var change in changes) Apply(change, holders);

        Dictionary<int, int> degrees = [];
        foreach (var (edge, difference) in holders)
        {
            if (Flip(_holderCounts, edge, difference) is not { } stands) continue;
            var annotation = new Annotation(time, NodeId.OfGraph(edge.Target), _labels[edge.Label]);
            Note(edge.Source, stands ? Happening.Added : Happening.Removed, annotation);
            Count(degrees, edge.Source, stands ? 1 : -1);
            Count(degrees, edge.Target, stands ? 1 : -1);
        }
        foreach (var (node, difference) in degrees)
        {
            if (Flip(_degrees, node, difference) is not { } stands) continue;
            Note(node, stands ? Happening.Created : Happening.Deleted, new Annotation(time, NodeId.OfGraph(node), Label.None));
        }
    }

    private static int Count<T>(Dictionary<T, int> counts, T key, int difference)
        where T : notnull => CollectionsMarshal.GetValueRefOrAddDefault(counts, key, out _) += difference;

    /// <summary>Changes a count, and says whether it is now above zero, unless that is as it was.</summary>
    private static bool? Flip<T>(Dictionary<T, int> counts, T key, int difference)
        where T : notnull
    {
        Budget.Checkpoint();
        var count = Count(counts, key, difference);
        var (stood, stands) = (count - difference > 0, count > 0);
        return stood == stands ? null : stands;
    }

    private void Note(int node, Happening what, Annotation annotation)
    {
        if (!annotation.Time.IsKnown) return;
        (CollectionsMarshal.GetValueRefOrAddDefault(_annotations, (node, what), out _) ??= []).Add(annotation);
    }

    private void Apply(SourceChange change, Dictionary<Edge, int> holders)
    {
        var held = CollectionsMarshal.GetValueRefOrAddDefault(_bySource, change.Name, out _) ??= [];
        if (change.Kind == ChangeKind.Replace)
        {
            foreach (var edge in held) Count(holders, edge, -1);
            held.Clear();
        }
        foreach (var edge in change.Content is EdgeList list ? EdgesOf(list) : [])
        {
            var isRemoval = change.Kind == ChangeKind.RemoveEdges;
            if (isRemoval ? held.Remove(edge) : held.Add(edge)) Count(holders, edge, isRemoval ? -1 : 1);
        }
    }

    private IEnumerable<Edge> EdgesOf(EdgeList list)
    {
        int[] nodes = [.. Enumerable.Range(0, list.Nodes.Count).Select(node => idOfNode(list.Nodes[node]))];
        var labels = Array.ConvertAll(list.Labels.ToArray(), NumberOf);
        return list.Edges.ToArray().SelectMany(block => block.ToArray())
            .Select(edge => new Edge(nodes[edge.Source], labels[edge.Label], nodes[edge.Target]));
    }

    private int NumberOf(Label label)
    {
        if (_labelNumbers.TryAdd(label.Shown, _labels.Count)) _labels.Add(label);
        return _labelNumbers[label.Shown];
    }
}
