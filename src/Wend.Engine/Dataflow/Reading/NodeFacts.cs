using System.Buffers;
using System.Text;
using System.Text.Json;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Reading;

/// <summary>Answers each <see cref="DataGoal"/> about a worker's nodes at one version.</summary>
internal sealed class NodeFacts
{
    /// <summary>Answers are remembered, since a node mostly comes in many bindings, but not without end.</summary>
    private const int MostRemembered = 1 << 20;

    private readonly GraphView _view;
    private readonly Workspace _workspace;
    private readonly Symbols _symbols;
    private readonly NodeDescriber _describer;
    private readonly ArrayBufferWriter<byte> _json = new();
    private Stepper? _anyEdge;

    public NodeFacts(GraphView view, Workspace workspace)
    {
        (_view, _workspace, _symbols, _describer) = (view, workspace, workspace.Symbols, new NodeDescriber(view));
        (Paths, NodeValues) = (new LocalPaths(view, workspace), new NodeValues(view, _describer));
    }

    /// <summary>With one input, both are that. An output that the goal lacks is zero.</summary>
    public delegate void Asker(long first, long second, List<(long First, long Second)> found);

    public GraphView View => _view;

    public LocalPaths Paths { get; }

    public NodeValues NodeValues { get; }

    public Asker Open(DataGoal goal)
    {
        if (goal is WalkGoal { Kind: DataKind.Reach } reach) return EndsOf(Paths[reach.Walk.Path]);

        var steps = goal is WalkGoal { Walk: var walk } ? new PathSteps(walk, Paths.StepperOf(walk.Automaton), _workspace) : null;
        return goal.Kind switch
        {
            DataKind.Step => Step,
            DataKind.Doc => Where(node => !node.IsGraphNode && node.Index == 0, (_, found) => found.Add(default)),
            DataKind.Start => Where(node => node.IsGraphNode || node.Index == 0, (_, found) => found.Add(default)),
            DataKind.Within => Where(_ => true, (place, found) => AddWithin(place, steps, found)),
            DataKind.Content => Where(
                node => !node.IsGraphNode, (node, found) => found.AddRange(ContentOf(node).Select(part => (part.Bits, 0L)))),
            DataKind.Ref or DataKind.RefBack or DataKind.Parts =>
                EdgesOf(goal.Kind, goal.Labels is { } only ? [only] : [new AnyLabel(false), new AnyLabel(true)]),
            DataKind.Field => Where(node => !node.IsGraphNode, AddFields),
            DataKind.History => new PastFacts(this, _symbols).Open((HistoryGoal)goal),
            DataKind.Gone => new PastFacts(this, _symbols).Open((GoneGoal)goal),
            DataKind.Outline => Where(_ => true, new Outlines(this, _symbols).Add),
            DataKind.Candidate => Where(_ => true, new MapCandidates((CandidateGoal)goal, this, _symbols).Add),
            DataKind.Render => new MapRenderer((RenderGoal)goal, this, _workspace).Add,
            DataKind.Distance => AddDistance,
            DataKind.ValueEnd => EndsOfValues(((ValueEndGoal)goal).Label),
            DataKind.Named => AddNamed,
            var kind => Remembered(kind),
        };

        void Step(long node, long position, List<(long, long)> found)
        {
            if (IsInData(node)) steps!.From(new NodeId(node), position, found);
        }
    }

    /// <summary>
    /// Whether it is a node that a path can reach. A piece of text is only for <c>content</c> and the functions.
    /// </summary>
    public bool IsInData(long value) => (ulong)value >> 32 == 0 || DocumentOf(value)?.IsInData(new NodeId(value).Index) == true;

    public string IdOf(NodeId node) =>
        node.IsGraphNode || node.Index == 0 ? Encoding.UTF8.GetString(_view.NameOfPlace(node)) : _describer.IdOf(node);

    /// <summary>All the edges that leave a graph node, with their labels.</summary>
    public IEnumerable<(Label Label, NodeId Far)> EdgesFrom(NodeId node)
    {
        _anyEdge ??= new Stepper(_view, Automaton.Of(EdgeStep.AnyChild, _workspace.Limits), (_, _) => true);
        return _anyEdge.Follow(node, _anyEdge.MovesOf(0).Single()).Select(hop => (hop.Label!, hop.Node));
    }

    /// <summary>Null unless it is a node of one. In a view, that document may be shorter at this version, or gone.</summary>
    public Document? DocumentOf(long value) => Symbols.IsNode(value) && new NodeId(value) is { IsGraphNode: false } node
        && _view.OwnerOf(node.Source)?.DocumentOf(node.Source)?.Content is { } document && node.Index < document.Count
            ? document
            : null;

    private Asker EndsOf(LocalPath path) => (node, _, found) =>
    {
        if (!IsInData(node)) return;
        foreach (var end in path.EndsFrom(new NodeId(node))) found.Add((end.Bits, 0));
    };

    private Asker EndsOfValues(string label) => (subject, value, found) =>
    {
        if (_symbols.DerivedValueOf(subject, label, value) is not { } fact) return;
        found.Add((_view.AdditionsAt(fact.Subject).Values[fact].Bits, 0));
    };

    private void AddNamed(long spelling, long value, List<(long, long)> found)
    {
        if (_symbols.IsOfKind(value, NodeKind.String))
        {
            var place = Encoding.UTF8.GetBytes(_symbols.TextOf(spelling));
            var named = NodeNames.Find(_view, _symbols.TextOf(value)).Where(node => _view.NameOfPlace(node).SequenceEqual(place));
            found.AddRange(named.Distinct().Select(node => (node.Bits, 0L)));
        }
        if (found is []) found.Add((value, 0));
    }

    private Asker Where(Func<NodeId, bool> holds, Action<NodeId, List<(long, long)>> add) => (node, _, found) =>
    {
        if (IsInData(node) && holds(new NodeId(node))) add(new NodeId(node), found);
    };

    private void AddWithin(NodeId place, PathSteps? steps, List<(long, long)> found)
    {
        List<(long, long)> next = [];
        foreach (var node in _view.NodesAt(place))
        {
            next.Clear();
            var isTried = steps is not null && !node.IsGraphNode;
            if (isTried) steps!.From(node, Symbols.OfWhole(0), next);
            if (!isTried || next.Count > 0) found.Add((node.Bits, 0));
        }
    }

    private IEnumerable<NodeId> ContentOf(NodeId node)
    {
        var document = _view.DocumentOf(node).Content;
        for (var child = node.Index + 1; child < document.Ends[node.Index]; child = document.Ends[child])
        {
            if (!document.LabelOf(child).IsPlain && document.KindOf(child) != NodeKind.Text) continue;
            yield return NodeId.InDocument(node.Source, document.References.GetValueOrDefault(child, child));
        }
    }

    private Asker EdgesOf(DataKind kind, LabelTest[] labels)
    {
        var any = new Choice([.. labels.Select(test => new EdgeStep(test, kind == DataKind.RefBack))]);
        var stepper = new Stepper(_view, Automaton.Of(any, _workspace.Limits), (_, _) => true);
        return Where(_ => true, (node, found) =>
        {
            foreach (var move in stepper.MovesOf(0))
            {
                foreach (var (far, label) in stepper.Follow(node, move)) found.Add((_symbols.Of(label!.Shown), far.Bits));
            }
            if (kind != DataKind.Parts || node.IsGraphNode) return;
            foreach (var part in ContentOf(node))
            {
                if (!IsInData(part.Bits) && _view.TryGetText(part, out var text) && !text.IsEmpty)
                {
                    found.Add((_symbols.Of("#text"), part.Bits));
                }
            }
        });
    }

    private void AddFields(NodeId node, List<(long, long)> found)
    {
        var options = new JsonDocumentOptions { MaxDepth = int.MaxValue };
        var copy = JsonElement.Parse(NodeValues.CopyOf(node, DocumentOf(node.Bits)!), options);
        if (copy.ValueKind != JsonValueKind.Object) return;
        found.AddRange(copy.EnumerateObject().Select(field => (_symbols.Of(field.Name), WordOf(field.Value))));

        long WordOf(JsonElement value) => value.ValueKind switch
        {
            JsonValueKind.String => _symbols.Of(value.GetString()!),
            JsonValueKind.Number => _symbols.Of(new Value(NodeKind.Number, value.GetRawText())),
            JsonValueKind.True or JsonValueKind.False => _symbols.Of(NodeKind.Boolean, value.GetRawText()),
            JsonValueKind.Null => _symbols.Of(NodeKind.Null, "null"u8),
            _ => _symbols.Of(Symbols.Json, value.GetRawText()),
        };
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
        : kind < DataKind.Cell || _symbols.IsObject(value) || _symbols.IsOfKind(value, Symbols.Skeleton) ? value
        : _symbols.Of(Symbols.Json, _symbols.JsonOf(value));

    private long OfNode(DataKind kind, NodeId node, Document? document)
    {
        if (document is null && !node.IsGraphNode) return Symbols.Nothing;
        if (kind == DataKind.NameOrText) kind = document is not null && node.Index == 0 ? DataKind.Id : DataKind.Text;
        if (kind == DataKind.Top) return (document is null ? node : NodeId.InDocument(node.Source, 0)).Bits;
        if (kind == DataKind.Location) return LocationOf(node);
        if (kind >= DataKind.Cell) return JsonOf(node, kind == DataKind.Copy && node.Index > 0 ? document : null);
        if (kind == DataKind.Position) return document is null ? Symbols.Nothing : Symbols.OfWhole(_describer.PositionOf(node));
        if (kind == DataKind.OperandUnlessNull && document?.KindOf(node.Index) == NodeKind.Null) return Symbols.Nothing;
        if (kind is not (DataKind.Val or DataKind.Text or DataKind.Operand or DataKind.OperandUnlessNull))
        {
            return DescriptionOf(kind, node, document) is { } description ? _symbols.Of(description) : Symbols.Nothing;
        }

        if (kind == DataKind.Val && !IsInData(node.Bits)) return Symbols.Nothing;
        if (!_view.TryGetText(node, out var text)) return kind == DataKind.Val ? Symbols.Nothing : _symbols.Of(IdOf(node));
        if (document is not null || kind < DataKind.Operand) return _symbols.Of(NodeKind.String, text);

        var written = Encoding.UTF8.GetString(text);
        return _symbols.Of(NodeKind.String, written, Literals.TypeOf(_view.NameOfPlace(node), written));
    }

    private string? DescriptionOf(DataKind kind, NodeId node, Document? document)
    {
        var place = _view.NameOfPlace(node);
        return (kind, document) switch
        {
            (DataKind.Id, _) => IdOf(node),

            // Documents by name and their nodes in order, and then graph nodes.
            (DataKind.Place, null) => "\U0010FFFF" + Encoding.UTF8.GetString(place),
            (DataKind.Place, _) => $"{Encoding.UTF8.GetString(place)}\0{node.Index:D10}",
            (DataKind.Lang, null) => Literals.LanguageOf(place),
            (DataKind.Datatype, null) => Literals.DatatypeOf(place),
            (DataKind.Source, not null) => Encoding.UTF8.GetString(place),
            (DataKind.Label, not null) when node.Index > 0 =>
                document.KindOf(node.Index) == NodeKind.Text ? "#text" : document.LabelOf(node.Index).Written,
            _ => null,
        };
    }

    private long LocationOf(NodeId node)
    {
        _json.ResetWrittenCount();
        _json.Write("{"u8);
        _describer.WriteLocation(node, _json);
        _json.Write("}"u8);
        return _symbols.Of(Symbols.Json, _json.WrittenSpan);
    }

    private long JsonOf(NodeId node, Document? toCopy)
    {
        if (toCopy is not null) return _symbols.Of(Symbols.Json, NodeValues.CopyOf(node, toCopy));

        _json.ResetWrittenCount();
        if (_describer.TryGetValue(node, out var kind, out var text))
        {
            _json.WriteScalar(kind, text);
        }
        else
        {
            _describer.WriteId(node, _json);
        }
        return _symbols.Of(Symbols.Json, _json.WrittenSpan);
    }
}
