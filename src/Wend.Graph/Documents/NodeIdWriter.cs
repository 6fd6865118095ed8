using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace Wend.Graph.Documents;

/// <summary>
/// Spells the ids of one document's nodes. It numbers each node's children once, however many ids pass through it.
/// </summary>
internal sealed class NodeIdWriter(string name, Document document)
{
    // A node's position among its siblings of the same name, from 1. Zero until its parent's children are numbered.
    private readonly int[] _positions = new int[document.Count];
    private readonly Dictionary<int, string>? _oids =
        document.Model == DocumentModel.Ssd ? document.Anchors.ToDictionary(anchor => anchor.Value, anchor => anchor.Key) : null;
    private readonly Stack<int> _ancestors = [];
    private readonly StringBuilder _id = new();

    public string IdOf(int node)
    {
        if (node == 0) return name;
        if (_oids is not null && _oids.TryGetValue(node, out var oid)) return $"{name}#{oid}";

        for (var step = node; step != 0; step = document.Parents[step]) _ancestors.Push(step);
        _id.Clear().Append(name).Append('#');
        while (_ancestors.TryPop(out var step))
        {
            if (document.Model == DocumentModel.Data) AppendPointerTokens(step);
            else AppendMarkupStep(step);
        }
        return _id.ToString();
    }

    private string NameOf(int node) => document.KindOf(node) switch
    {
        NodeKind.Text => "text()",
        NodeKind.Comment => "comment()",
        NodeKind.Instruction => "processing-instruction()",
        _ => document.LabelOf(node).Written,
    };

    // Only a style sheet has several attributes of one name.
    private bool IsUnique(int node) => document.KindOf(node) == NodeKind.Attribute && !document.IsBare;

    private void AppendMarkupStep(int node)
    {
        _id.Append('/').Append(NameOf(node));
        if (!IsUnique(node)) _id.Append(CultureInfo.InvariantCulture, $"[{PositionOf(node)}]");
    }

    private void AppendPointerTokens(int node)
    {
        var inArrayNode = document.KindOf(document.Parents[node]) == NodeKind.Array;
        if (!inArrayNode) _id.Append('/').Append(document.LabelOf(node).Written.Replace("~", "~0").Replace("/", "~1"));
        if (inArrayNode || document.IsKeyedItem(node)) _id.Append('/').Append(PositionOf(node) - 1);
    }

    public int PositionOf(int node)
    {
        if (_positions[node] != 0) return _positions[node];

        var parent = document.Parents[node];
        Dictionary<string, int> seen = [];
        for (var child = parent + 1; child < document.Ends[parent]; child = document.Ends[child])
        {
            if (IsUnique(child) || document.KindOf(child) == NodeKind.NamespaceDeclaration) continue;
            _positions[child] = ++CollectionsMarshal.GetValueRefOrAddDefault(seen, NameOf(child), out _);
        }
        return _positions[node];
    }
}
