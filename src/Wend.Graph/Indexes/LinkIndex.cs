using System.Runtime.InteropServices;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Graph.Indexes;

/// <summary>A summary by document: which paths each has, their nodes there, and the sources that those link to.</summary>
internal sealed class LinkIndex
{
    private readonly int[] _firstEntries;
    private readonly Entry[] _entries;

    // Few paths hold links, so a search that only follows those reads a list of its own.
    private readonly int[] _firstLinking;
    private readonly List<Entry> _linking = [];
    private readonly List<int> _targets = [];

    public LinkIndex(PathSummary summary)
    {
        List<Entry> byPath = [];
        List<int> owners = [];
        for (var path = 1; path < summary.Count; path++)
        {
            var extent = summary.ExtentOf(path);
            for (int first = 0, document = 0; first < extent.Length; first = byPath[^1].End)
            {
                owners.Add(document = summary.DocumentOf(extent[first], document));
                byPath.Add(new Entry(path, first, Sorted.FirstAbove(extent, summary.FirstNodeOf(document + 1) - 1, first)));
            }
        }
        (_firstEntries, var order) = PathSummary.Group(CollectionsMarshal.AsSpan(owners), summary.Documents.Length);
        _entries = Array.ConvertAll(order, at => byPath[at]);

        _firstLinking = new int[summary.Documents.Length + 1];
        foreach (var (number, document) in summary.Documents.Index())
        {
            if (document.Content.Links is not []) AddTargets(document, PathsOfNodes(summary, number));
            _firstLinking[number + 1] = _linking.Count;
        }
        _linking.TrimExcess();
        _targets.TrimExcess();
    }

    /// <summary>Each of a document's paths, with its part of the path's extent.</summary>
    public ReadOnlySpan<Entry> PathsOf(int document) => _entries.AsSpan(_firstEntries[document].._firstEntries[document + 1]);

    /// <summary>Those of its paths that hold links, for <see cref="TargetsOf"/>.</summary>
    public ReadOnlySpan<Entry> LinkingPathsOf(int document) =>
        CollectionsMarshal.AsSpan(_linking)[_firstLinking[document].._firstLinking[document + 1]];

    /// <summary>Source ids, each once.</summary>
    public ReadOnlySpan<int> TargetsOf(Entry linking) => CollectionsMarshal.AsSpan(_targets)[linking.First..linking.End];

    private int[] PathsOfNodes(PathSummary summary, int document)
    {
        var (paths, firstNode) = (new int[summary.Documents[document].Content.Count], summary.FirstNodeOf(document));
        foreach (var (path, first, end) in PathsOf(document))
        {
            foreach (var node in summary.ExtentOf(path)[first..end]) paths[node - firstNode] = path;
        }
        return paths;
    }

    private void AddTargets(StoredDocument document, int[] pathOfNode)
    {
        long[] pairs =
        [
            .. document.Content.Links.Where(link => link.Holder > 0)
                .Select(link => ((long)pathOfNode[link.Holder] << 32) | (uint)document.TargetIds[link.Target]),
        ];
        Array.Sort(pairs);
        for (var at = 0; at < pairs.Length;)
        {
            var (path, first) = ((int)(pairs[at] >> 32), _targets.Count);
            for (; at < pairs.Length && pairs[at] >> 32 == path; at++)
            {
                if (at == 0 || pairs[at] != pairs[at - 1]) _targets.Add((int)pairs[at]);
            }
            _linking.Add(new Entry(path, first, _targets.Count));
        }
    }

    public readonly record struct Entry(int Path, int First, int End);
}
