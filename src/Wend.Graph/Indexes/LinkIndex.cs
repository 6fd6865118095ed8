using System.Runtime.InteropServices;
using Wend.Graph.Collections;

namespace Wend.Graph.Indexes;

/// <summary>A summary by document: which paths each has, their nodes there, and the sources that those link to.</summary>
internal sealed class LinkIndex
{
    private readonly int[] _firstEntries;
    private readonly Entry[] _entries;
    private readonly int[] _targets;

    public LinkIndex(PathSummary summary)
    {
        List<Entry> byPath = [];
        List<int> owners = [];
        for (var path = 1; path < summary.Count; path++)
        {
            var extent = summary.ExtentOf(path);
            for (int first = 0, document = 0; first < extent.Length; first = byPath[^1].EndRank)
            {
                owners.Add(document = summary.DocumentOf(extent[first], document));
                byPath.Add(new Entry(path, first, Sorted.FirstAbove(extent, summary.FirstNodeOf(document + 1) - 1, first), 0, 0));
            }
        }
        (_firstEntries, var order) = PathSummary.Group(CollectionsMarshal.AsSpan(owners), summary.Documents.Length);
        _entries = Array.ConvertAll(order, at => byPath[at]);

        List<int> targets = [];
        foreach (var (number, document) in summary.Documents.Index().Where(document => document.Item.Content.Links is not []))
        {
            AddTargets(summary, number, document, targets);
        }
        _targets = [.. targets];
    }

    public ReadOnlySpan<Entry> EntriesOf(int document) => _entries.AsSpan(_firstEntries[document].._firstEntries[document + 1]);

    /// <summary>Source ids, each once.</summary>
    public ReadOnlySpan<int> TargetsOf(Entry entry) => _targets.AsSpan(entry.FirstTarget..entry.EndTarget);

    private void AddTargets(PathSummary summary, int number, Documents.StoredDocument document, List<int> targets)
    {
        var (entryOfNode, firstNode) = (new int[document.Content.Count], summary.FirstNodeOf(number));
        for (var at = _firstEntries[number]; at < _firstEntries[number + 1]; at++)
        {
            foreach (var node in summary.ExtentOf(_entries[at].Path)[_entries[at].FirstRank.._entries[at].EndRank])
            {
                entryOfNode[node - firstNode] = at;
            }
        }
        long[] pairs =
            [.. document.Content.Links.Where(link => link.Holder > 0)
                .Select(link => ((long)entryOfNode[link.Holder] << 32) | (uint)document.TargetIds[link.Target])];
        Array.Sort(pairs);
        for (var at = 0; at < pairs.Length; at++)
        {
            if (at > 0 && pairs[at] == pairs[at - 1]) continue;
            ref var entry = ref _entries[pairs[at] >> 32];
            entry = entry with
            {
                FirstTarget = entry.EndTarget == 0 ? targets.Count : entry.FirstTarget,
                EndTarget = targets.Count + 1,
            };
            targets.Add((int)pairs[at]);
        }
    }

    /// <summary>A document's part of a path's extent.</summary>
    public readonly record struct Entry(int Path, int FirstRank, int EndRank, int FirstTarget, int EndTarget);
}
