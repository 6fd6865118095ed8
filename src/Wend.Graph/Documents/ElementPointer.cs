using System.Globalization;

namespace Wend.Graph.Documents;

/// <summary>
/// XPointer's <c>element()</c> scheme: an id or nothing, and then positions among child elements, counted from 1.
/// </summary>
internal static class ElementPointer
{
    private const string Start = "element(";

    public static bool Is(string fragment) => fragment.StartsWith(Start, StringComparison.Ordinal) && fragment.EndsWith(')');

    public static bool AppliesTo(Document document) => document.Model == DocumentModel.Markup && !document.IsPage;

    /// <summary>For each element, its position among its parent's. Other nodes have 0.</summary>
    public static int[] PositionsIn(Document document)
    {
        var (positions, counts) = (new int[document.Count], new int[document.Count]);
        for (var node = 1; node < document.Count; node++)
        {
            if (document.KindOf(node) == NodeKind.Element) positions[node] = ++counts[document.Parents[node]];
        }
        return positions;
    }

    public static string Of(string id, string steps) => $"{Start}{id}{steps})";

    /// <summary>A pointer that is only an id finds nothing, since a link has the id itself for its fragment.</summary>
    public static ReadOnlySpan<int> Follow(Document document, string pointer)
    {
        var (steps, node) = (pointer[Start.Length..^1].Split('/'), 0);
        if (steps.Length == 1 || (steps[0] != "" && !document.Anchors.TryGetValue(steps[0], out node))) return [];
        foreach (var step in steps.Skip(1))
        {
            if (!int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out var position)
                || step[0] == '0') return [];
            var child = node + 1;
            for (; child < document.Ends[node]; child = document.Ends[child])
            {
                if (document.KindOf(child) == NodeKind.Element && --position == 0) break;
            }
            if (child >= document.Ends[node]) return [];
            node = child;
        }
        return new[] { node };
    }
}
