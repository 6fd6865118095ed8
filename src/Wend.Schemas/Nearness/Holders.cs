using System.Text;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Graph.Edges;
using Wend.Graph.Words;

namespace Wend.Schemas.Nearness;

/// <summary>Finds the vertices of one worker that have a phrase: as their label, in their own text, or in an attribute.</summary>
internal sealed class Holders(GraphView view, Phrase phrase, bool isByLinks, QueryBudget budget)
{
    private readonly NodeSet _found = new(view, budget);

    public NodeSet Find()
    {
        foreach (var site in view.Partitions)
        {
            var isSought = Array.ConvertAll(site.Labels.ToArray(), IsLabel);
            FindInTexts(site);
            if (isSought.Contains(true)) FindByLabel(site, isSought);
            if (!isByLinks) FindInGraph(site, isSought);
        }
        return _found;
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

    private bool IsLabel(Label label) => label.IsPlain && (phrase.IsAllOf(label.Local) || phrase.IsAllOf(label.Written));

    private void FindInTexts(Partition site)
    {
        foreach (var segment in site.DocumentSegments)
        {
            var ids = segment.Ids;
            foreach (var (row, leaf) in segment.Words?.PostingsOf(phrase.IndexHash) ?? [])
            {
                var isLive = site.LocationOf(ids[row]) == new Location(segment, row);
                if (isLive) Try(ids[row], site.DocumentOf(ids[row])!.Content, leaf);
            }
        }

        var hasIndexes = site.DocumentSegments.All(segment => segment.Words is not null);
        var unindexed = (hasIndexes ? site.LooseEntries.Indexes : site.Documents.Slots)
            .Where(slot => site.Documents.Lists(slot) && site.Documents.LocationOf(slot).Segment?.Words is null);
        foreach (var stored in unindexed.Select(slot => site.Documents[slot]!))
        {
            for (var leaf = 0; leaf < stored.Content.Count; leaf++) Try(stored.Id, stored.Content, leaf);
        }
    }

    private void Try(int source, Document document, int leaf)
    {
        budget.CheckCancelled();
        if (isByLinks && _found.Contains(NodeId.InDocument(source, 0))) return;
        if (!phrase.IsIn(document.OwnText(leaf)) || !WordIndex.Covers(document, leaf)) return;
        var kind = document.KindOf(leaf);
        if (kind == NodeKind.Attribute && IsId(document, leaf)) return;
        Add(source, kind is NodeKind.Text or NodeKind.Attribute ? document.Parents[leaf] : leaf);
    }

    private void FindByLabel(Partition site, bool[] isSought)
    {
        foreach (var stored in site.Documents.Items.Where(stored => Array.Exists(stored.SiteLabels, label => isSought[label])))
        {
            budget.CheckCancelled();
            var document = stored.Content;
            for (var node = 1; node < document.Count; node++)
            {
                if (!isSought[stored.SiteLabels[document.LabelNumbers[node]]]) continue;
                Add(stored.Id, document.KindOf(node) == NodeKind.Reference ? document.References[node] : node);
            }
        }
    }

    private void Add(int source, int node) => _found.Add(NodeId.InDocument(source, isByLinks ? 0 : node));

    // A graph node's labels are those of the edges into it.
    private void FindInGraph(Partition site, bool[] isSought)
    {
        var hasLabel = isSought.Contains(true);
        var tables = site.Incoming.Packed.TablesFor(label => isSought[label]);
        List<HeldEdge> entering = [];
        foreach (var node in StageResults.GraphNodesIn(site))
        {
            budget.CheckCancelled();
            entering.Clear();
            if (hasLabel) site.Incoming.AddRow(site.Layout.SlotOf(node.Index), tables, entering);
            view.TryGetText(node, out var text);
            if (phrase.IsIn(text) || entering.Exists(edge => isSought[edge.Label])) _found.Add(node);
        }
    }
}
