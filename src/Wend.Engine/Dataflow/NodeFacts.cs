using System.Buffers;
using System.Text;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow;

/// <summary>Answers each <see cref="DataGoal"/> about a worker's nodes at one version.</summary>
internal sealed class NodeFacts(GraphView view, Flow flow)
{
    /// <summary>Answers are remembered, since a node mostly comes in many bindings, but not without end.</summary>
    private const int MostRemembered = 1 << 20;

    private readonly NodeDescriber _describer = new(view);
    private readonly ArrayBufferWriter<byte> _json = new();
    private readonly Symbols _symbols = flow.Symbols;

    /// <summary>With one input, both are that. An output that the goal lacks is zero.</summary>
    public delegate void Asker(long first, long second, List<(long First, long Second)> found);

    public GraphView View => view;

    public Asker Open(DataGoal goal)
    {
        var steps = goal is WalkGoal path ? new PathSteps(path.Walk, view, flow) : null;
        return goal.Kind switch
        {
            DataKind.Step => Step,
            DataKind.Doc => Where(node => !node.IsGraphNode && node.Index == 0, (_, found) => found.Add(default)),
            DataKind.Start => Where(node => node.IsGraphNode || node.Index == 0, (_, found) => found.Add(default)),
            DataKind.Within => Where(_ => true, (place, found) => AddWithin(place, steps, found)),
            DataKind.Content => Where(
                node => !node.IsGraphNode, (node, found) => found.AddRange(ContentOf(node).Select(part => (part.Bits, 0L)))),
            DataKind.Ref or DataKind.RefBack or DataKind.Parts =>
                EdgesOf(goal.Kind, goal.AreAttributes is { } only ? [only] : [false, true]),
            DataKind.Distance => AddDistance,
            var kind => Remembered(kind),
        };

        void Step(long node, long position, List<(long, long)> found)
        {
            if (IsInData(node)) steps!.From(new NodeId(node), position, found);
        }
    }

    // In a view, a node may be asked about once more after its document has been replaced.
    private Document? DocumentOf(long value) => Symbols.IsNode(value) && new NodeId(value) is { IsGraphNode: false } node
        && view.OwnerOf(node.Source)?.DocumentOf(node.Source)?.Content is { } document && node.Index < document.Count
            ? document
            : null;

    /// <summary>
    /// Whether it is a node that a path can reach. A piece of text is only for <c>content</c> and the functions.
    /// </summary>
    private bool IsInData(long value) => (ulong)value >> 32 == 0 || DocumentOf(value)?.IsInData(new NodeId(value).Index) == true;

    private Asker Where(Func<NodeId, bool> holds, Action<NodeId, List<(long, long)>> add) => (node, _, found) =>
    {
        if (IsInData(node) && holds(new NodeId(node))) add(new NodeId(node), found);
    };

    private void AddWithin(NodeId place, PathSteps? steps, List<(long, long)> found)
    {
        if (DocumentOf(place.Bits) is not { } document)
        {
            found.Add((place.Bits, 0));
            return;
        }
        List<(long, long)> next = [];
        foreach (var node in Enumerable.Range(0, document.Count).Where(document.IsInData)
            .Select(index => NodeId.InDocument(place.Source, index)))
        {
            next.Clear();
            steps?.From(node, Symbols.OfWhole(0), next);
            if (steps is null || next.Count > 0) found.Add((node.Bits, 0));
        }
    }

    private IEnumerable<NodeId> ContentOf(NodeId node)
    {
        var document = view.DocumentOf(node).Content;
        for (var child = node.Index + 1; child < document.Ends[node.Index]; child = document.Ends[child])
        {
            if (!document.LabelOf(child).IsPlain && document.KindOf(child) != NodeKind.Text) continue;
            yield return NodeId.InDocument(node.Source, document.References.GetValueOrDefault(child, child));
        }
    }

    private Asker EdgesOf(DataKind kind, bool[] sorts)
    {
        var any = new Choice([.. sorts.Select(isAttribute => new EdgeStep(new AnyLabel(isAttribute), kind == DataKind.RefBack))]);
        var stepper = new Stepper(view, Automaton.Of(any, flow.Limits), (_, _) => true);
        return Where(_ => true, (node, found) =>
        {
            foreach (var move in stepper.MovesOf(0))
            {
                foreach (var (far, label) in stepper.Follow(node, move)) found.Add((_symbols.Of(label!.Shown), far.Bits));
            }
            foreach (var part in kind == DataKind.Parts && !node.IsGraphNode ? ContentOf(node) : [])
            {
                if (!IsInData(part.Bits) && view.TryGetText(part, out var text) && !text.IsEmpty)
                {
                    found.Add((_symbols.Of("#text"), part.Bits));
                }
            }
        });
    }

    private void AddDistance(long one, long other, List<(long, long)> found)
    {
        if (DocumentOf(one) is not { } document || one >> 32 != other >> 32 || DocumentOf(other) is null) return;
        var (first, second, distance) = (new NodeId(one).Index, new NodeId(other).Index, 0);

        // The later of two nodes is never above the other.
        for (; first != second; distance++)
        {
            (first, second) = (Math.Min(first, second), document.Parents[Math.Max(first, second)]);
        }
        found.Add((Symbols.OfWhole(distance), 0));
    }

    private Asker Remembered(DataKind kind)
    {
        Dictionary<long, long> known = [];
        return (value, _, found) =>
        {
            if (!known.TryGetValue(value, out var answer))
            {
                if (known.Count == MostRemembered) known.Clear();
                known[value] = answer = Symbols.IsNode(value)
                    ? OfNode(kind, new NodeId(value), DocumentOf(value))
                    : OfScalar(kind, value);
            }
            if (answer != Symbols.Nothing) found.Add((answer, 0));
        };
    }

    private long OfScalar(DataKind kind, long value) => kind < DataKind.Text ? Symbols.Nothing
        : kind < DataKind.Cell || _symbols.IsObject(value) ? value
        : _symbols.Of(Symbols.Json, _symbols.JsonOf(value));

    private long OfNode(DataKind kind, NodeId node, Document? document)
    {
        if (document is null && !node.IsGraphNode) return Symbols.Nothing;
        string Name() =>
            Encoding.UTF8.GetString(document is null ? view.NameOfGraphNode(node.Index) : view.NameOfSource(node.Source));
        string Id() => document is null || node.Index == 0 ? Name() : _describer.IdOf(node);
        string? Text() => view.TryGetText(node, out var text) ? Encoding.UTF8.GetString(text) : null;

        if (kind == DataKind.Position) return document is null ? Symbols.Nothing : Symbols.OfWhole(_describer.PositionOf(node));
        if (kind == DataKind.Location) return LocationOf(node);
        if (kind >= DataKind.Cell) return JsonOf(node, kind == DataKind.Copy && node.Index > 0 ? document : null);
        var answer = kind switch
        {
            DataKind.Val => IsInData(node.Bits) ? Text() : null,
            DataKind.TextUnlessNull when document?.KindOf(node.Index) == NodeKind.Null => null,
            DataKind.Text or DataKind.TextUnlessNull => Text() ?? Id(),
            DataKind.Id => Id(),

            // Documents by name and their nodes in order, and then graph nodes.
            DataKind.Place => document is null ? "\U0010FFFF" + Name() : $"{Name()}\0{node.Index:D10}",
            _ when document is null => null,
            DataKind.Source => Name(),
            _ => node.Index == 0
                ? null
                : document.KindOf(node.Index) == NodeKind.Text ? "#text" : document.LabelOf(node.Index).Written,
        };
        return answer is null ? Symbols.Nothing : _symbols.Of(answer);
    }

    private long LocationOf(NodeId node)
    {
        _json.ResetWrittenCount();
        _json.Write("{"u8);
        _describer.WriteLocation(node, _json);
        _json.Write("}"u8);
        return _symbols.Of(Symbols.Json, Encoding.UTF8.GetString(_json.WrittenSpan));
    }

    private long JsonOf(NodeId node, Document? toCopy)
    {
        _json.ResetWrittenCount();
        if (toCopy is not null)
        {
            new SubtreeJson(toCopy, index => _describer.IdOf(NodeId.InDocument(node.Source, index)), _json).Write(node.Index);
        }
        else if (_describer.TryGetValue(node, out var kind, out var text))
        {
            _json.WriteScalar(kind, text);
        }
        else
        {
            _describer.WriteId(node, _json);
        }
        return _symbols.Of(Symbols.Json, Encoding.UTF8.GetString(_json.WrittenSpan));
    }
}
