using System.Collections.Concurrent;

namespace Wend.Graph.Documents;

/// <summary>Finds a node's children by written label. Wide nodes are indexed on first use, so no lookup is a long scan.</summary>
internal sealed class ChildIndex(Document document)
{
    private const int LongestScan = 32;
    private const int BytesPerChild = 48;

    private readonly ConcurrentDictionary<int, Dictionary<string, int[]>> _wideNodes = [];

    /// <summary>In document order.</summary>
    public int[] Named(int parent, string written)
    {
        if (_wideNodes.TryGetValue(parent, out var byName)) return byName.GetValueOrDefault(written, []);
        if (!All(parent).Skip(LongestScan).Any()) return [.. All(parent).Where(child => NameOf(child) == written)];

        document.Stored?.NoteHeld((long)BytesPerChild * All(parent).Count());
        _wideNodes[parent] = byName = All(parent).GroupBy(NameOf).ToDictionary(group => group.Key, group => group.ToArray());
        return byName.GetValueOrDefault(written, []);
    }

    private string NameOf(int child) => document.LabelOf(child).Written;

    private IEnumerable<int> All(int parent)
    {
        for (var child = parent + 1; child < document.Ends[parent]; child = document.Ends[child])
        {
            if (document.LabelOf(child).Kind != LabelKind.Hidden) yield return child;
        }
    }
}
