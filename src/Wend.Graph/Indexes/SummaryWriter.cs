using System.Runtime.InteropServices;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Graph.Segments;

namespace Wend.Graph.Indexes;

/// <summary>
/// Writes the <see cref="PathSummary"/> of some documents. A first pass over them finds the paths and counts their nodes. Each
/// further pass fills as much of the extents as a share of the heap holds, so its memory does not follow the number of nodes.
/// </summary>
internal sealed class SummaryWriter
{
    /// <summary>Joining two paths costs little, but a deep document has very many pairs of them.</summary>
    private const int DeepestPath = 64;

    private readonly DocumentTable _documents;
    private readonly SegmentWriter _output;
    private readonly Dictionary<long, int> _paths = [];
    private readonly List<int> _parents = [-1];
    private readonly List<int> _labels = [-1];
    private readonly List<int> _sizes = [0];
    private readonly List<int> _slots = [];
    private readonly List<int> _omitted = [];
    private readonly List<int> _firstNodes = [0];

    // Of the document at hand. It is -1 for text and the like.
    private int[] _pathOfNode = [];

    private SummaryWriter(DocumentTable documents, SegmentWriter output) => (_documents, _output) = (documents, output);

    /// <param name="documents">The documents.</param>
    /// <param name="sink">Takes the segment.</param>
    /// <param name="mostNodesAtOnce">Bounds what one pass fills.</param>
    public static SegmentName Write(DocumentTable documents, ISegmentSink sink, int mostNodesAtOnce)
    {
        using var output = new SegmentWriter(sink);
        var writer = new SummaryWriter(documents, output);
        writer.FindPathsAndWriteLinks();
        writer.WriteExtents(mostNodesAtOnce);
        writer.WriteTables();
        return output.Finish();
    }

    private void FindPathsAndWriteLinks()
    {
        List<int> firstWords = [0];
        List<int> words = [];
        List<long> pairs = [];
        var start = _output.StartColumn();
        foreach (var slot in _documents.Slots)
        {
            var stored = _documents.Passing(slot)!;
            var count = stored.Content.Count;
            if ((long)_firstNodes[^1] + count > Array.MaxLength / 4 || !TryFindPaths(stored))
            {
                _omitted.Add(slot);
                continue;
            }
            foreach (var path in _pathOfNode.AsSpan(0, count))
            {
                if (path >= 0) CollectionsMarshal.AsSpan(_sizes)[path]++;
            }
            _slots.Add(slot);
            _firstNodes.Add(_firstNodes[^1] + count);

            ListLinks(stored, pairs, words);
            _output.Append<int>(CollectionsMarshal.AsSpan(words));
            firstWords.Add(checked(firstWords[^1] + words.Count));
        }
        _output.EndColumn<int>(start);
        _output.WriteColumn<int>(CollectionsMarshal.AsSpan(firstWords));
    }

    /// <summary>Lists a document's words as <see cref="PathSummary.LinksOf"/> gives them.</summary>
    private void ListLinks(StoredDocument stored, List<long> pairs, List<int> words)
    {
        pairs.Clear();
        words.Clear();
        if (stored.TargetIds is []) return;
        foreach (var link in stored.Content.Links)
        {
            var path = _pathOfNode[link.Holder];
            if (path > 0) pairs.Add(((long)path << 32) | (uint)stored.TargetIds[link.Target]);
        }

        pairs.Sort();
        for (int at = 0, countAt = 0; at < pairs.Count; at++)
        {
            if (at > 0 && pairs[at] == pairs[at - 1]) continue;
            if (at == 0 || pairs[at] >> 32 != pairs[at - 1] >> 32)
            {
                words.AddRange((int)(pairs[at] >> 32), 0);
                countAt = words.Count - 1;
            }
            words.Add((int)pairs[at]);
            words[countAt]++;
        }
    }

    private void WriteExtents(int mostNodesAtOnce)
    {
        var starts = new int[_sizes.Count + 1];
        for (var path = 0; path < _sizes.Count; path++) starts[path + 1] = starts[path] + _sizes[path];
        var window = GC.AllocateUninitializedArray<int>(Math.Min(starts[^1], mostNodesAtOnce));

        // The first pass also has the documents' parts to write, which must come before the extents begin.
        List<int> firstParts = [0];
        var start = _output.StartColumn();
        Fill(window, windowStart: 0, starts, firstParts);
        _output.EndColumn<PathSummary.Part>(start);
        _output.WriteColumn<int>(CollectionsMarshal.AsSpan(firstParts));

        start = _output.StartColumn();
        for (var done = 0; done < starts[^1]; done += window.Length)
        {
            if (done > 0) Fill(window, done, starts, firstParts: null);
            _output.Append<int>(window.AsSpan(0, Math.Min(window.Length, starts[^1] - done)));
        }
        _output.EndColumn<int>(start);
        _output.WriteColumn<int>(starts);
    }

    private void Fill(int[] window, int windowStart, int[] starts, List<int>? firstParts)
    {
        int[] next = [.. starts];
        var lastSeenIn = new int[starts.Length];
        List<PathSummary.Part> parts = [];
        for (var document = 0; document < _slots.Count; document++)
        {
            TryFindPaths(_documents.Passing(_slots[document])!);
            parts.Clear();
            var firstNode = _firstNodes[document];
            for (var node = 0; node < _firstNodes[document + 1] - firstNode; node++)
            {
                var path = _pathOfNode[node];
                if (path < 0) continue;
                if (path > 0 && lastSeenIn[path] <= document) parts.Add(new(path, next[path] - starts[path]));
                lastSeenIn[path] = document + 1;
                var position = next[path]++ - windowStart;
                if ((uint)position < (uint)window.Length) window[position] = firstNode + node;
            }
            if (firstParts is null) continue;
            _output.Append<PathSummary.Part>(CollectionsMarshal.AsSpan(parts));
            firstParts.Add(firstParts[^1] + parts.Count);
        }
    }

    private void WriteTables()
    {
        var numberOfSlot = new int[_slots is [.., var last] ? last + 1 : 0];
        foreach (var (number, slot) in _slots.Index()) numberOfSlot[slot] = number + 1;
        _output.WriteColumn<int>(numberOfSlot);
        foreach (var column in (List<int>[])[_slots, _firstNodes, _omitted, _parents, _labels])
        {
            _output.WriteColumn<int>(CollectionsMarshal.AsSpan(column));
        }
    }

    /// <summary>False if the document is too deep, or is no tree.</summary>
    private bool TryFindPaths(StoredDocument stored)
    {
        Budget.Checkpoint();
        var document = stored.Content;
        if (document.References.Count > 0) return false;
        if (_pathOfNode.Length < document.Count) _pathOfNode = new int[Math.Max(document.Count, 2 * _pathOfNode.Length)];

        var (paths, labels, siteLabels) = (_pathOfNode, document.LabelNumbers, stored.SiteLabels);
        var ends = document.Ends.Span;
        var isHidden = Array.ConvertAll(document.Labels, label => label.Kind == LabelKind.Hidden);
        Span<int> ancestors = stackalloc int[DeepestPath + 1];
        (paths[0], ancestors[0]) = (0, 0);
        for (int node = 1, depth = 0; node < ends.Length; node++)
        {
            var label = labels[node];
            paths[node] = -1;
            if (isHidden[label]) continue;
            while (ends[ancestors[depth]] <= node) depth--;
            if (depth == DeepestPath) return false;
            paths[node] = PathTo(paths[ancestors[depth]], siteLabels[label]);
            ancestors[++depth] = node;
        }
        return true;
    }

    private int PathTo(int parent, int label)
    {
        ref var path = ref CollectionsMarshal.GetValueRefOrAddDefault(
            _paths, NodeId.InDocument(parent, label).Bits * 0x1E3779B97F4A7C15, out var isKnown);
        if (isKnown) return path;
        _parents.Add(parent);
        _labels.Add(label);
        _sizes.Add(0);
        return path = _parents.Count - 1;
    }
}
