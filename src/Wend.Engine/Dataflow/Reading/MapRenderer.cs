using System.Buffers;
using System.Collections.Immutable;
using System.Text;
using Wend.Engine.Dataflow.Objects;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Reading;

/// <summary>
/// Answers a <see cref="RenderGoal"/>, by a walk down a document. It never leaves the tree: a node that is shared, that is in a
/// graph, or that a case has found by its body is a hole, which is filled by another walk. So each walk ends.
/// </summary>
internal sealed class MapRenderer(RenderGoal goal, NodeFacts data, Workspace workspace)
{
    private const string Text = "#text";

    private readonly Symbols _symbols = workspace.Symbols;
    private readonly ArrayBufferWriter<byte> _json = new();
    private readonly ArrayBufferWriter<byte> _scratch = new();
    private readonly HashSet<(long Map, long Node)> _holes = [];
    private readonly Dictionary<long, MapDecisions> _decisionsByWord = [];
    private MapDecisions _decisions = null!;
    private Document _document = null!;
    private ImmutableDictionary<string, string> _namespaces = SubtreeJson.NoNamespaces;
    private PieceWriter? _writer;
    private int _source;
    private int _depth;

    public void Add(long value, long decisions, List<(long, long)> found)
    {
        if (!_decisionsByWord.TryGetValue(decisions, out _decisions!))
        {
            _decisionsByWord[decisions] = _decisions = new MapDecisions(goal.Maps, _symbols.TextOf(decisions));
        }
        _holes.Clear();
        if (PieceOf(value) is not { } piece) return;
        found.Add((Symbols.OfWhole(RenderGoal.Skeleton), _symbols.Of(Symbols.Skeleton, Skeletons.BytesOf(piece))));
        found.AddRange(_holes.Select(hole => (Symbols.OfWhole(hole.Map), hole.Node)));
    }

    private Piece? PieceOf(long value)
    {
        if (!Symbols.IsNode(value)) return Written.Of(_symbols.JsonOf(value));
        var node = new NodeId(value);
        if (node.IsGraphNode) return OfGraphNode(node);
        if (data.DocumentOf(value) is not { } document) return null;

        (_document, _source, _namespaces, _depth) = (document, node.Source, SubtreeJson.NoNamespaces, 0);
        return Walk(goal.Map, node.Index);
    }

    private Piece OfGraphNode(NodeId node)
    {
        List<PieceEdge> members = [];
        var edges = data.EdgesFrom(node).DistinctBy(edge => (edge.Label.Shown, edge.Far)).ToList();
        foreach (var (label, far) in edges) AddEdge(goal.Map, label, far.Bits, isItem: false, members);
        if (edges is not []) return new Compound(Layout.GraphNode, members);

        data.View.TryGetText(node, out var text);
        return OfAtom(goal.Map, node.Bits, NodeKind.String, text);
    }

    private long WordOf(int node) => NodeId.InDocument(_source, node).Bits;

    /// <summary>What a map makes of the end of an edge.</summary>
    private Piece Follow(int map, long subject)
    {
        var node = new NodeId(subject);
        bool IsShared() =>
            _document.References.Count > 0 && _document.ReferrersOf(node.Index).Any() && !Outlines.IsAtom(_document, node.Index);
        return node.IsGraphNode || IsShared() ? HoleFor(map, subject) : Walk(map, node.Index);
    }

    private Hole HoleFor(int map, long node)
    {
        _holes.Add((map, node));
        return new Hole(map, node);
    }

    private Piece Walk(int map, int node)
    {
        Budget.Checkpoint();
        var kind = _document.KindOf(node);
        if (kind is not (NodeKind.Element or NodeKind.Document or NodeKind.Object or NodeKind.Array))
        {
            return OfAtom(map, WordOf(node), kind, _document.OwnText(node));
        }
        if (++_depth > PieceWriter.MostLevels) throw PieceWriter.TooDeep();
        var piece = kind is NodeKind.Object or NodeKind.Array ? OfData(map, node) : OfElement(map, node);
        _depth--;
        return piece;
    }

    private Piece OfAtom(int map, long atom, NodeKind kind, ReadOnlySpan<byte> text)
    {
        if (_decisions.Find(map, label: null, atom) is var (result, solutions))
        {
            return Build(result, solutions[0], subject: atom, unchanged: Scalar(kind, text));
        }
        return Scalar(kind, text);
    }

    private Written Scalar(NodeKind kind, ReadOnlySpan<byte> text)
    {
        _json.ResetWrittenCount();
        _json.WriteScalar(kind, text);
        return new Written(_json.WrittenSpan.ToArray());
    }

    private Compound OfData(int map, int node)
    {
        List<PieceEdge> members = [];
        var emptyArrays = _document.Notes.EmptyArraysOf(node);
        var arrayStart = 0;
        for (var child = node + 1; child < _document.Ends[node]; child = _document.Ends[child])
        {
            for (; emptyArrays is [var empty, ..] && empty.Next <= child; emptyArrays = emptyArrays[1..])
            {
                AddEmptyArray(map, Label.Member(empty.Key), members);
                arrayStart = members.Count;
            }
            var (label, isItem, next) = (_document.LabelOf(child), _document.IsKeyedItem(child), _document.Ends[child]);
            if (label.Kind == LabelKind.Hidden) continue;
            AddEdge(map, label, WordOf(_document.References.GetValueOrDefault(child, child)), isItem, members);

            // An array whose items are all dropped is then an empty one.
            if (isItem && next < _document.Ends[node] && _document.LabelNumbers[next] == _document.LabelNumbers[child]) continue;
            if (isItem && members.Count == arrayStart) AddEmptyArray(map, label, members);
            arrayStart = members.Count;
        }
        foreach (var empty in emptyArrays) AddEmptyArray(map, Label.Member(empty.Key), members);
        return new Compound(_document.KindOf(node) == NodeKind.Array ? Layout.Array : Layout.Data, members);
    }

    private Compound OfElement(int map, int node)
    {
        List<PieceEdge> members = [];
        var outer = _namespaces;
        foreach (var (name, space) in SubtreeJson.DeclarationsOf(_document, node, ref _namespaces))
        {
            members.Add(new PieceEdge(name, Scalar(NodeKind.String, Encoding.UTF8.GetBytes(space))));
        }

        var (hasOnlyText, isContainer) = (MapCandidates.HasOnlyText(_document, node), _document.IsMereContainer(node));
        for (var child = node + 1; child < _document.Ends[node]; child = _document.Ends[child])
        {
            if (_document.LabelOf(child) is { Kind: not LabelKind.Hidden } label)
            {
                AddEdge(map, label, WordOf(child), isItem: false, members);
            }
            else if (!hasOnlyText && SubtreeJson.IsShownText(_document, child, isContainer))
            {
                members.Add(new PieceEdge(Text, Walk(map, child)));
            }
        }
        if (hasOnlyText && _document.TextInside(node, _scratch) is { IsEmpty: false } text)
        {
            members.Add(new PieceEdge(Text, OfAtom(map, WordOf(node), NodeKind.String, text)));
        }
        _namespaces = outer;
        return new Compound(Layout.Element, members);
    }

    private void AddEdge(int map, Label label, long subject, bool isItem, List<PieceEdge> members)
    {
        if (_decisions.Find(map, label, subject) is not (Template.Members result, var solutions))
        {
            members.Add(new PieceEdge(label.Shown, Finished(Follow(map, subject)), isItem));
            return;
        }
        foreach (var (labelSlot, value) in result.All)
        {
            // A member that does not depend on how the body holds comes once.
            var used = value.Slots.Concat(labelSlot is { } own ? [own] : []);
            string KeyOf(string[] slots) => string.Join('\0', used.Select(slot => slots[slot]));
            foreach (var slots in solutions is [_] ? solutions : solutions.DistinctBy(KeyOf))
            {
                Add(labelSlot is { } slot ? slots[slot] : null, Build(value, slots, subject), isItem, members);
            }
        }
    }

    private void AddEmptyArray(int map, Label label, List<PieceEdge> members)
    {
        if (_decisions.Find(map, label, MapCandidates.NoSubject) is not (Template.Members result, var solutions))
        {
            members.Add(new PieceEdge(label.Shown, Value: null));
            return;
        }
        var ofItems = result.All.Where(member => member is { LabelSlot: not null, Value.IsOfSubject: true });
        members.AddRange(ofItems.Select(member => new PieceEdge(solutions[0][member.LabelSlot!.Value], Value: null)));
    }

    /// <summary>With no label, the value's members are added. An atom has none.</summary>
    private void Add(string? label, Piece value, bool isItem, List<PieceEdge> members)
    {
        if (label is not null) members.Add(new PieceEdge(label, Finished(value), isItem));
        else if (value is Compound spliced) members.AddRange(spliced.Members.Where(member => !IsDeclaration(member)));
        else if (value is Hole) members.Add(new PieceEdge(Label: null, value));

        bool IsDeclaration(PieceEdge member) => member.Label?.StartsWith("@xmlns", StringComparison.Ordinal) == true
            && members.Exists(own => own.Label == member.Label);
    }

    private Piece Build(Template template, string[] slots, long subject, Written? unchanged = null)
    {
        switch (template)
        {
            case Template.Subject own:
                return unchanged ?? Follow(own.Map, subject);
            case Template.Call call:
                var word = slots[call.Slot];
                return MapDecisions.NodeIn(word) is { } node ? HoleFor(call.Map, node) : Written.Of(word[1..]);
            case Template.Json json:
                return Written.Of(slots[json.Slot]);
        }
        List<PieceEdge> members = [];
        foreach (var (labelSlot, value) in ((Template.Members)template).All)
        {
            Add(labelSlot is { } slot ? slots[slot] : null, Build(value, slots, subject, unchanged), isItem: false, members);
        }
        return new Compound(Layout.Derived, members);
    }

    /// <summary>What has no hole is written at once, so that only the way down to the walk's node is held as pieces.</summary>
    private Piece Finished(Piece piece)
    {
        if (piece is not Compound compound || compound.Members.Exists(member => member.Value is Hole or Compound)) return piece;
        _json.ResetWrittenCount();
        (_writer ??= new PieceWriter(_json, workspace.Budget)).Write(compound);
        return new Written(_json.WrittenSpan.ToArray());
    }
}
