using System.Runtime.InteropServices;
using Wend.Graph.Collections;

namespace Wend.Graph.Documents;

/// <summary>
/// Cuts a page down to what a check of links reads. A node that holds a link keeps its id, line and text. So the nodes around it
/// stay, and so do the siblings before those, as empty leaves. Anchors keep only their names. For one thread.
/// </summary>
internal sealed class LinkOutline
{
    private readonly List<byte> _kinds = [];
    private readonly List<int> _labels = [];
    private readonly List<int> _ends = [];
    private readonly List<int> _textBounds = [];
    private readonly List<byte> _text = [];

    // For each node that is open: its end in the page, and its number in the outline.
    private readonly Stack<(int End, int Number)> _open = [];

    // Pages have the same labels, targets and fragments over and over.
    private readonly HashSet<Label> _knownLabels = [];
    private readonly HashSet<string> _knownNames = [];

    /// <summary>Another document is given back whole, since a link may find its nodes by position.</summary>
    public Document Of(Document page)
    {
        if (!page.IsPage || page.TopElement < 0 || page.Validity is not null) return page;
        var lines = new NodeLines.Builder();
        var links = CopyNodes(page, lines);
        _textBounds.Add(_text.Count);
        var outline = new Document
        {
            Model = page.Model,
            Kinds = _kinds.ToArray(),
            LabelNumbers = NarrowColumn.Of(CollectionsMarshal.AsSpan(_labels), page.Labels.Length),
            Ends = _ends.ToArray(),
            TextBounds = _textBounds.ToArray(),
            Text = _text.ToArray(),
            Labels = Array.ConvertAll(page.Labels, label => Shared(label, _knownLabels)),
            References = page.References,
            Notes = new DocumentNotes { Lines = lines.Build() },
        };
        Clear();
        return outline.With(page.AllLinks with
        {
            Links = links,
            Targets = Array.ConvertAll(page.LinkTargets, Shared),
            Anchors = page.Anchors.Keys.ToDictionary(Shared, _ => 0),
        });
    }

    /// <summary>Gives the page's links, with the numbers that their holders now have.</summary>
    private Link[] CopyNodes(Document page, NodeLines.Builder lines)
    {
        Link[] links = [.. page.Links];
        var pageLines = page.Lines.Read();

        // The nodes before this are inside a holder, and are all kept.
        var wholeUntil = 0;
        for (int node = 0, next = 0; node == 0 || node < wholeUntil || next < links.Length;)
        {
            CloseAllBefore(node);
            var (end, holder) = (page.Ends[node], next < links.Length ? links[next].Holder : int.MaxValue);
            if (node == holder) wholeUntil = Math.Max(wholeUntil, end);
            for (; next < links.Length && links[next].Holder == node; next++)
            {
                var fragment = links[next].Fragment;
                links[next] = links[next] with { Holder = _kinds.Count, Fragment = fragment is null ? null : Shared(fragment) };
            }
            if (node == holder) lines.Note(_kinds.Count, pageLines.LineOf(node));

            var isEntered = node == 0 || node < wholeUntil || holder < end;
            if (isEntered) _open.Push((end, _kinds.Count));
            if (isEntered || CountsForPosition(page.KindOf(node), page.KindOf(holder))) Add(page, node, withText: isEntered);
            node = isEntered ? node + 1 : end;
        }

        // With no element it would pass for a file of no known format, whose anchors are not judged.
        if (links is []) Add(page, page.TopElement, withText: false);
        CloseAllBefore(int.MaxValue);
        return links;
    }

    private static T Shared<T>(T item, HashSet<T> known)
    {
        if (known.TryGetValue(item, out var first)) return first;
        known.Add(item);
        return item;
    }

    private static bool CountsForPosition(NodeKind sibling, NodeKind holder) =>
        sibling == NodeKind.Element || (sibling == holder && holder != NodeKind.Attribute);

    private void Add(Document page, int node, bool withText)
    {
        _kinds.Add(page.Kinds[node]);
        _labels.Add(page.LabelNumbers[node]);
        _ends.Add(_kinds.Count);
        _textBounds.Add(_text.Count);
        if (withText) _text.AddRange(page.OwnText(node));
    }

    private void CloseAllBefore(int node)
    {
        while (_open.TryPeek(out var open) && open.End <= node) _ends[_open.Pop().Number] = _kinds.Count;
    }

    private string Shared(string name) => Shared(name, _knownNames);

    private void Clear()
    {
        _kinds.Clear();
        _labels.Clear();
        _ends.Clear();
        _textBounds.Clear();
        _text.Clear();
    }
}
