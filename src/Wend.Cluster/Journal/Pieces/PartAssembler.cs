using System.Collections.ObjectModel;
using System.Runtime.InteropServices;
using Wend.Cluster.Stored;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Edges;

namespace Wend.Cluster.Journal.Pieces;

/// <summary>
/// Collects the pieces of one part. A backup may come from anywhere, so a document is checked to be a tree before it is used.
/// </summary>
/// <param name="head">The part's first piece.</param>
/// <param name="sharedLabels">Lets the parts of one stream share their label objects.</param>
internal sealed class PartAssembler(PartHead head, Dictionary<Label, Label> sharedLabels)
{
    private readonly List<NodesPiece> _nodes = [];
    private readonly List<ReadOnlyMemory<byte>> _text = [];
    private readonly List<byte> _lines = [];
    private readonly List<ValidityPiece> _validity = [];
    private readonly List<Label> _labels = [];
    private readonly List<Link> _links = [];
    private readonly List<string> _linkTargets = [];
    private readonly List<LinkRule> _linkRules = [];
    private readonly List<Alias> _aliases = [];
    private readonly List<int> _targetIds = [];
    private readonly Dictionary<string, int> _anchors = [];
    private readonly Dictionary<int, int> _references = [];
    private readonly List<InboundLink> _inbound = [];
    private readonly List<EmptyArray> _emptyArrays = [];
    private readonly EdgeBlocks _edges = new();

    /// <summary>Whether it is a document that may have had empty arrays, of which it says nothing.</summary>
    public bool IsOfFormat1 => head.Document is { ListsEmptyArrays: false };

    public void Add(Piece piece)
    {
        if (piece.Nodes is { } nodes) _nodes.Add(nodes);
        if (!piece.Text.IsEmpty) _text.Add(piece.Text.Memory);
        _edges.AddRange(MemoryMarshal.Cast<byte, Edge>(piece.Edges.Span));
        if (piece.Links is { } links) _links.AddRange(LinksIn(links));
        if (piece.Inbound is { } inbound)
        {
            _inbound.AddRange(
                LinksIn(inbound)
                    .Zip(inbound.Numbers, (link, number) => new InboundLink(number, link.Holder, link.Target, link.Fragment)));
        }
        foreach (var label in piece.Labels.Select(Records.ToLabel))
        {
            _labels.Add(sharedLabels.TryAdd(label, label) ? label : sharedLabels[label]);
        }
        foreach (var (name, node) in piece.Anchors) _anchors[name] = node;
        foreach (var (from, to) in piece.References) _references[from] = to;
        if (piece.Validity is { } validity) _validity.Add(validity);
        _emptyArrays.AddRange(piece.EmptyArrays.Select(array => new EmptyArray(array.Owner, array.Next, array.Key)));
        _lines.AddRange(piece.Lines.Span);
        _linkTargets.AddRange(piece.LinkTargets);
        _linkRules.AddRange(piece.LinkRules.Select(LinkRecords.ToRule));
        _aliases.AddRange(piece.Aliases.Select(LinkRecords.ToAlias));
        _targetIds.AddRange(piece.TargetIds);
    }

    /// <exception cref="InvalidDataException">The pieces do not make a document.</exception>
    public SourcePart Build() => new(head.Source, (ChangeKind)head.Kind)
    {
        Entry = head.Entry?.ToEntry(),
        Document = head.Document is null ? null : BuildDocument(head.Document),
        TargetIds = [.. _targetIds],
        Links = [.. _inbound],
        Edges = [.. _edges.ToArray()],
        Labels = head.Document is null ? [.. _labels] : [],
    };

    private static IEnumerable<Link> LinksIn(LinksPiece piece) =>
        piece.Holders.Zip(piece.Targets, piece.Fragments)
            .Select(link => new Link(link.First, link.Second, link.Third.Length == 0 ? null : link.Third));

    private static IEnumerable<Fault> FaultsIn(ValidityPiece piece) =>
        piece.FaultNodes.Zip(piece.FaultReasons, (node, reason) => new Fault(node, reason));

    private static void Check(bool holds)
    {
        if (!holds) throw new InvalidDataException("A stored document is malformed.");
    }

    private Document BuildDocument(DocumentHead shape)
    {
        var count = shape.NodeCount;
        Check(count > 0 && count == _nodes.Sum(piece => (long)piece.Kinds.Length)
            && shape.TextLength == _text.Sum(piece => (long)piece.Length));
        var (kinds, labels, ends, bounds) = (new byte[count], new int[count], new int[count], new int[count + 1]);
        var (text, node, offset) = (new byte[shape.TextLength], 0, 0);
        foreach (var piece in _nodes)
        {
            Fill(piece, node, kinds, labels, ends, bounds);
            node += piece.Kinds.Length;
        }
        foreach (var piece in _text)
        {
            piece.CopyTo(text.AsMemory(offset));
            offset += piece.Length;
        }

        var document = new Document
        {
            Model = (DocumentModel)shape.Model,
            Kinds = kinds,
            LabelNumbers = NarrowColumn.Of(labels, _labels.Count),
            Ends = ends,
            TextBounds = bounds,
            Text = text,
            Labels = [.. _labels],
            Notes = new DocumentNotes { Lines = new([.. _lines]), Validity = BuildValidity(), EmptyArrays = [.. _emptyArrays] },
            References = _references.Count > 0 ? _references : ReadOnlyDictionary<int, int>.Empty,
        };
        CheckNesting(ends);
        CheckKinds(document);

        bool IsNode(int index) => (uint)index < (uint)count;
        Check(document.TextBounds[count] == shape.TextLength && document.LabelOf(0).Kind == LabelKind.Hidden);
        Check(_links.TrueForAll(link => IsNode(link.Holder) && (uint)link.Target < (uint)_linkTargets.Count)
            && !_linkTargets.Contains(""));
        Check(_anchors.Values.All(IsNode) && _references.Keys.All(IsNode) && _references.Values.All(IsNode));
        Check(_validity.SelectMany(piece => piece.FaultNodes).All(IsNode));
        Check(_links.Zip(_links.Skip(1)).All(pair => pair.First.Holder <= pair.Second.Holder));
        Check(_emptyArrays.TrueForAll(array => IsNode(array.Owner) && array.Next >= 0));
        Check(_linkRules.Count == 0 || _linkRules.Count == _linkTargets.Count);
        return document.With(new([.. _links], [.. _linkTargets], [.. _linkRules], [.. _aliases], _anchors));
    }

    private Validity? BuildValidity() => _validity is []
        ? null
        : new Validity([.. _validity.SelectMany(FaultsIn)], [.. _validity.SelectMany(piece => piece.Defaulted)]);

    private void Fill(NodesPiece piece, int node, byte[] kinds, int[] labels, int[] ends, int[] bounds)
    {
        var count = piece.Kinds.Length;
        Check(piece.Labels.Count == count && piece.DescendantCounts.Count == count && piece.TextLengths.Count == count);
        piece.Kinds.CopyTo(kinds, node);
        piece.Labels.CopyTo(labels, node);
        for (var at = 0; at < count; at++, node++)
        {
            (ends[node], bounds[node + 1]) = (node + 1 + piece.DescendantCounts[at], bounds[node] + piece.TextLengths[at]);
            Check(ends[node] > node && bounds[node + 1] >= bounds[node]);
            Check((uint)labels[node] < (uint)_labels.Count);
        }
    }

    private static void CheckKinds(Document document)
    {
        Check(Enum.IsDefined(document.Model));
        for (var node = 0; node < document.Count; node++)
        {
            var kind = document.KindOf(node);
            Check(kind <= NodeKind.Reference);
            if (kind == NodeKind.Attribute) Check(document.LabelOf(node).Kind == LabelKind.Attribute);
            if (kind == NodeKind.Reference) Check(document.References.ContainsKey(node));
        }
    }

    private static void CheckNesting(int[] ends)
    {
        Check(ends[0] == ends.Length);
        Stack<int> open = new([ends[0]]);
        for (var node = 1; node < ends.Length; node++)
        {
            while (open.Peek() <= node) open.Pop();
            Check(ends[node] <= open.Peek());
            if (ends[node] > node + 1) open.Push(ends[node]);
        }
    }
}
