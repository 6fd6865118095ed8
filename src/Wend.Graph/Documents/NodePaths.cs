using System.Globalization;

namespace Wend.Graph.Documents;

/// <summary>Reads the part of a node id after <c>#</c>. <see cref="NodeIdWriter"/> writes it.</summary>
internal static class NodePaths
{
    /// <summary>The nodes that a node id's path, or an anchor, names.</summary>
    public static ReadOnlySpan<int> Find(Document document, string path) =>
        document.Model != DocumentModel.Data && path.StartsWith('/') ? FollowSteps(document, path) : document.Resolve(path);

    /// <summary>The node that a JSON Pointer names, or the items if it names an array under a key.</summary>
    public static int[] FollowPointer(Document document, string pointer)
    {
        int[] found = [0];
        var isArrayUnderKey = false;
        foreach (var token in pointer.Split('/').AsSpan(1))
        {
            if (found.Length == 0) break;
            var node = found[0];
            if (isArrayUnderKey) found = Pick(found, token);
            else if (document.KindOf(node) == NodeKind.Array) found = Pick(ItemsOf(document, node), token);
            else
            {
                // A "~" that starts no escape is an error in RFC 6901, so each node has one pointer.
                var isValid = token.AsSpan().Count('~') == token.AsSpan().Count("~0") + token.AsSpan().Count("~1");
                found = isValid ? document.Children.Named(node, token.Replace("~1", "/").Replace("~0", "~")) : [];
                isArrayUnderKey = found.Length > 0 && document.IsKeyedItem(found[0]);
                continue;
            }
            isArrayUnderKey = false;
        }
        return found;
    }

    private static int[] ItemsOf(Document document, int array) =>
        document.Ends[array] == array + 1 ? [] : document.Children.Named(array, document.LabelOf(array + 1).Written);

    private static int[] Pick(int[] items, string token) =>
        TryReadIndex(token, out var index) && index < items.Length ? [items[index]] : [];

    private static int[] FollowSteps(Document document, string path)
    {
        var node = 0;
        foreach (var step in path.Split('/').AsSpan(1))
        {
            var (name, position) = (step, 1);
            var bracket = step.LastIndexOf('[');
            if (bracket >= 0 && step.EndsWith(']') && TryReadIndex(step.AsSpan()[(bracket + 1)..^1], out var given))
            {
                (name, position) = (step[..bracket], given);
            }
            var named = document.Children.Named(node, name);
            if (position < 1 || position > named.Length) return [];
            node = document.References.GetValueOrDefault(named[position - 1], named[position - 1]);
        }
        return [node];
    }

    private static bool TryReadIndex(ReadOnlySpan<char> digits, out int index) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out index)
            && (digits[0] != '0' || digits.Length == 1);
}
