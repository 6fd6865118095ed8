using System.Buffers;
using System.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>Finds nodes by their labels in a document that is still being linked, without building an index for it.</summary>
internal static class TreeMembers
{
    /// <summary>The first member of an object with this key, or -1 if that is absent or holds no single text or number.</summary>
    public static int ScalarMember(this Document tree, int parent, string key)
    {
        for (var child = parent + 1; child < tree.Ends[parent]; child = tree.Ends[child])
        {
            if (tree.LabelOf(child).Written == key) return tree.IsScalar(child) && !tree.IsKeyedItem(child) ? child : -1;
        }
        return -1;
    }

    public static bool IsScalar(this Document tree, int node) => tree.KindOf(node) is NodeKind.String or NodeKind.Number;

    public static string ScalarText(this Document tree, int node) => Encoding.UTF8.GetString(tree.OwnText(node));

    /// <summary>
    /// The scalars, attributes and elements at some labels from the top, with their trimmed text, unless that is empty.
    /// <c>_</c> is any label but an attribute's. The items of a top array, such as a YAML file's documents, are tops too.
    /// </summary>
    public static IEnumerable<(int Node, string Text)> TextsAt(this Document tree, IEnumerable<string> labels)
    {
        var nodes = tree.KindOf(0) == NodeKind.Array ? ChildrenAt(tree, 0, "_").Prepend(0) : [0];
        foreach (var label in labels) nodes = [.. nodes.SelectMany(node => ChildrenAt(tree, node, label))];

        var scratch = new ArrayBufferWriter<byte>();
        foreach (var node in nodes.Distinct())
        {
            if (tree.KindOf(node) is NodeKind.Null or NodeKind.Boolean || tree.IsMereContainer(node)) continue;
            if (tree.TryGetText(node, scratch, out var text) && !text.IsEmpty) yield return (node, Encoding.UTF8.GetString(text));
        }
    }

    private static IEnumerable<int> ChildrenAt(Document tree, int parent, string wanted)
    {
        for (var child = parent + 1; child < tree.Ends[parent]; child = tree.Ends[child])
        {
            var label = tree.LabelOf(child);
            if (label.Kind == LabelKind.Hidden) continue;
            if (wanted == "_" ? label.IsPlain : wanted == label.Written || wanted == label.Local) yield return child;
        }
    }
}
