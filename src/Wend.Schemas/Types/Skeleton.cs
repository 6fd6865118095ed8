using System.Runtime.InteropServices;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Edges;
using Wend.Languages.Schemas;
using Wend.Schemas.Guides;

namespace Wend.Schemas.Types;

internal sealed record ListSkeleton : WorkRequest<SkeletonListed>;

/// <summary>An edge from an object: to another, or to a value of some kind.</summary>
/// <param name="From">The object.</param>
/// <param name="Label">A number among the labels of its worker.</param>
/// <param name="To">Its end.</param>
/// <param name="Kind">That of the end.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct SkeletonEdge(NodeId From, int Label, NodeId To, ValueKind Kind);

internal sealed record SkeletonListed(byte[] Objects, byte[] Edges, string[] Labels) : WorkReply
{
    public override long Size => Objects.Length + Edges.Length + Packing.SizeOf(Labels);
}

/// <summary>
/// A worker's <b>objects</b>, which are all its nodes but the values, with their edges. A subtree is left out if it is like an
/// earlier one under the same parent and label, or as a document. It has the same types, so a million records cost as much as
/// one.
/// </summary>
internal sealed class Skeleton(GraphView view, Limits limits, QueryBudget budget)
{
    private const int BytesPerEdge = 100;

    private readonly ValueReader _values = new(view);
    private readonly AllEdges _entering = new(view, limits, backward: true);
    private readonly OrderedDictionary<string, bool> _labels = [];
    private readonly List<NodeId> _objects = [];
    private readonly List<SkeletonEdge> _edges = [];

    // A form is a set of labels, each with the form that it leads to. Those of values are the complements of their kinds.
    private readonly OrderedDictionary<int[], bool> _forms = new(SequenceComparer.Instance);
    private readonly HashSet<int> _formsOfDocuments = [];

    public SkeletonListed List()
    {
        var documents = NodeRows.InOrderOfNames(view.Partitions.SelectMany(site => site.DocumentIds), view);
        foreach (var (_, source) in documents) AddDocument(view.DocumentOf(NodeId.InDocument(source, 0)));
        foreach (var node in view.Partitions.SelectMany(StageResults.GraphNodesIn)) AddGraphNode(node);
        return new(
            Packing.Pack<NodeId>(CollectionsMarshal.AsSpan(_objects)),
            Packing.Pack<SkeletonEdge>(CollectionsMarshal.AsSpan(_edges)),
            [.. _labels.Keys]);
    }

    private static IEnumerable<int> EdgesOf(Document document, int node)
    {
        for (var child = node + 1; child < document.Ends[node]; child = document.Ends[child])
        {
            if (document.LabelOf(child).Kind != LabelKind.Hidden) yield return child;
        }
    }

    private int NumberOf(Label label)
    {
        _labels.TryAdd(Guide.NameOf(label), true, out var number);
        return number;
    }

    private void Add(SkeletonEdge edge)
    {
        budget.Charge(BytesPerEdge);
        _edges.Add(edge);
    }

    // Only its own worker knows that a node is a literal. So each edge is listed at its end.
    private void AddGraphNode(NodeId node)
    {
        var isLiteral = RdfLiteral.TryGetLexicalForm(view.NameOfPlace(node), new(), out _);
        var kind = isLiteral ? _values.KindOf(node, out _) : ValueKind.Object;
        if (!isLiteral) _objects.Add(node);
        foreach (var (from, label) in _entering.From(node)) Add(new SkeletonEdge(from, NumberOf(label), node, kind));
    }

    private void AddDocument(StoredDocument stored)
    {
        var document = stored.Content;
        if (document.IsBare) return;

        // A node that is referred to is like no other.
        var (labels, isTree) = (Array.ConvertAll(document.Labels, NumberOf), document.References.Count == 0);
        int LabelOf(int edge) => labels[document.LabelNumbers[edge]];
        var forms = FormsIn(document, LabelOf);
        if (isTree && !_formsOfDocuments.Add(forms[0])) return;
        for (Stack<int> pending = new([0]); pending.TryPop(out var node);)
        {
            _objects.Add(NodeId.InDocument(stored.Id, node));
            var edges = EdgesOf(document, node);
            foreach (var edge in isTree ? edges.DistinctBy(child => (LabelOf(child), forms[child])) : edges)
            {
                var end = document.References.GetValueOrDefault(edge, edge);
                var kind = forms[end] < 0 ? (ValueKind)~forms[end] : ValueKind.Object;
                Add(new(NodeId.InDocument(stored.Id, node), LabelOf(edge), NodeId.InDocument(stored.Id, end), kind));
                if (kind == ValueKind.Object && end == edge) pending.Push(end);
            }
        }
    }

    private int[] FormsIn(Document document, Func<int, int> labelOf)
    {
        var forms = new int[document.Count];
        for (var node = document.Count - 1; node >= 0; node--)
        {
            budget.CheckCancelled();
            if (!document.IsInData(node)) continue;
            if (!EdgesOf(document, node).Any() && _values.KindOf(document, node, out _) is not ValueKind.Object and var kind)
            {
                forms[node] = ~(int)kind;
                continue;
            }
            var edges = EdgesOf(document, node).Select(child => (Label: labelOf(child), Form: forms[child]));
            int[] form = [.. edges.Distinct().Order().SelectMany(edge => (int[])[edge.Label, edge.Form])];
            if (_forms.TryAdd(form, true, out forms[node])) budget.Charge(BytesPerEdge + ((long)sizeof(int) * form.Length));
        }
        return forms;
    }
}
