using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Edges;
using Wend.Graph.Words;

namespace Wend.Schemas.Nearness;

/// <summary>Finds the vertices of one worker that have a phrase: as their label, in their own text, or in an attribute.</summary>
internal sealed class PhraseFinder
{
    private const int BytesPerPosting = 16;

    private readonly GraphView _view;
    private readonly Phrase _phrase;
    private readonly bool _isByLinks;
    private readonly QueryBudget _budget;

    /// <summary>By site and then by label, whether the label is the phrase.</summary>
    private readonly Dictionary<int, bool[]> _soughtLabels = [];

    /// <summary>By source, what the word indexes give.</summary>
    private readonly Dictionary<int, ArraySegment<(int Row, int Leaf)>> _postings = [];

    /// <summary>The documents that no word index covers.</summary>
    private readonly HashSet<int> _unindexed;

    private readonly HashSet<int> _labelled = [];
    private readonly List<int> _found = [];

    public PhraseFinder(GraphView view, Phrase phrase, bool isByLinks, HashSet<int> unindexed, QueryBudget budget)
    {
        (_view, _phrase, _isByLinks, _unindexed, _budget) = (view, phrase, isByLinks, unindexed, budget);
        foreach (var site in view.Partitions)
        {
            LookUp(site);

            var isSought = _soughtLabels[site.Site] = Array.ConvertAll(site.Labels.ToArray(), IsLabel);
            if (!isSought.Contains(true)) continue;
            var labelled = site.Documents.Items.Where(stored => Array.Exists(stored.SiteLabels, label => isSought[label]));
            _labelled.UnionWith(labelled.Select(stored => stored.Id));
        }
    }

    /// <summary>The documents that may have it. Some come twice.</summary>
    public IEnumerable<int> Sources => _postings.Keys.Concat(_unindexed).Concat(_labelled);

    /// <summary>The holders in one document, in order. They are valid until the next call.</summary>
    public List<int> FindIn(int source)
    {
        _found.Clear();
        var isIndexed = _postings.TryGetValue(source, out var postings);
        if (!isIndexed && !_unindexed.Contains(source) && !_labelled.Contains(source)) return _found;

        var stored = _view.DocumentOf(NodeId.InDocument(source, 0));
        var document = stored.Content;
        if (_labelled.Contains(source)) FindByLabel(stored);
        foreach (var (_, leaf) in postings.AsSpan()) Try(document, leaf);
        if (_unindexed.Contains(source))
        {
            for (var leaf = 0; leaf < document.Count; leaf++) Try(document, leaf);
        }
        CollectionsMarshal.SetCount(_found, Sorted.MakeDistinct(CollectionsMarshal.AsSpan(_found), document.Count));
        return _found;
    }

    /// <summary>A graph node's labels are those of the edges into it.</summary>
    public IEnumerable<NodeId> FindInGraph(Partition site)
    {
        var isSought = _soughtLabels[site.Site];
        var hasLabel = isSought.Contains(true);
        var tables = site.Incoming.Packed.TablesFor(label => isSought[label]);
        List<HeldEdge> entering = [];
        foreach (var node in StageResults.GraphNodesIn(site))
        {
            _budget.CheckCancelled();
            entering.Clear();
            if (hasLabel) site.Incoming.AddRow(site.Layout.SlotOf(node.Index), tables, entering);
            _view.TryGetText(node, out var text);
            if (_phrase.IsIn(text) || entering.Exists(edge => isSought[edge.Label])) yield return node;
        }
    }

    // An id's attribute has the value under which its element is an anchor. A later element with the same id is no anchor.
    private static bool IsId(Document document, int attribute)
    {
        static bool IsNamedId(Label label) => label.Local == "@id";
        if (IsNamedId(document.LabelOf(attribute))) return true;

        var (element, value) = (document.Parents[attribute], Encoding.UTF8.GetString(Utf8Text.Trim(document.OwnText(attribute))));
        if (document.Anchors.GetValueOrDefault(value, -1) != element) return false;
        for (var other = element + 1; other < document.Ends[element]; other = document.Ends[other])
        {
            if (IsNamedId(document.LabelOf(other)) && document.OwnText(other).SequenceEqual(document.OwnText(attribute)))
            {
                return false;
            }
        }
        return true;
    }

    private bool IsLabel(Label label) => label.IsPlain && (_phrase.IsAllOf(label.Local) || _phrase.IsAllOf(label.Written));

    private void LookUp(Partition site)
    {
        foreach (var segment in site.DocumentSegments)
        {
            var postings = segment.Words?.PostingsOf(_phrase.IndexHash) ?? [];
            _budget.Charge((long)BytesPerPosting * postings.Length);
            for (var (start, end) = (0, 0); start < postings.Length; start = end)
            {
                var row = postings[start].Row;
                while (end < postings.Length && postings[end].Row == row) end++;
                var source = segment.Ids[row];
                if (site.LocationOf(source) == new Location(segment, row)) _postings[source] = new(postings, start, end - start);
            }
        }
    }

    private void Try(Document document, int leaf)
    {
        _budget.CheckCancelled();
        if (_isByLinks && _found.Count > 0) return;
        if (!_phrase.IsIn(document.OwnText(leaf)) || !WordIndex.Covers(document, leaf)) return;
        var kind = document.KindOf(leaf);
        if (kind == NodeKind.Attribute && IsId(document, leaf)) return;
        _found.Add(_isByLinks ? 0 : kind is NodeKind.Text or NodeKind.Attribute ? document.Parents[leaf] : leaf);
    }

    private void FindByLabel(StoredDocument stored)
    {
        _budget.CheckCancelled();
        var (document, isSought) = (stored.Content, _soughtLabels[_view.Layout.SiteOf(stored.Id)]);
        for (var node = 1; node < document.Count; node++)
        {
            if (!isSought[stored.SiteLabels[document.LabelNumbers[node]]]) continue;
            _found.Add(_isByLinks ? 0 : document.KindOf(node) == NodeKind.Reference ? document.References[node] : node);
        }
    }
}
