using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Documents;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Wend.Formats.Yaml;

/// <summary>
/// Reads YAML as the JSON that it stands for: an alias is a copy of what it names, and a file of several
/// documents is an array of them.
/// </summary>
internal sealed class YamlSource(ReadContext context)
{
    // All events are noted first, since aliases replay them and a second document changes what the first one is.
    private readonly List<Event> _events = [];
    private readonly Dictionary<AnchorName, Anchor> _anchors = [];
    private readonly Stack<Anchor?> _open = [];
    private int _documentCount;

    // The characters and nodes that the file holds once aliases are copied, which is known before any is.
    private long _weight;

    private enum EventKind : byte
    {
        Mapping,
        Sequence,
        End,
        Scalar,
        Alias,
    }

    public static Document Read(Utf8Stream text, ReadContext context)
    {
        var source = new YamlSource(context);
        source.Scan(text);
        return source.Build();
    }

    private static TextPosition PositionOf(Mark mark) => new(mark.Line, mark.Column);

    private void Scan(Utf8Stream text)
    {
        using var reader = text.AsReader();
        var scanner = new Scanner(reader, skipComments: true);
        var parser = new Parser(scanner);
        var expansion = Expansion.Current;
        try
        {
            while (parser.MoveNext())
            {
                Note(parser.Current!);
                var at = PositionOf(parser.Current!.Start);
                if (_open.Count > context.Limits[Limit.Nesting] * 2) throw context.Limits.Exceeded(Limit.Nesting).At(at);
                expansion.ChargeSearch(_open.Count);
                if (_weight > expansion.Allowance) throw context.Limits.Exceeded(Limit.Expansion).At(at);
            }
        }
        catch (YamlException error)
        {
            throw ProblemException.BadInput(error.Message, PositionOf(error.Start));
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // The scanner reports some unclosed collections and empty directives in this way.
            throw ProblemException.BadInput("malformed YAML", PositionOf(scanner.CurrentPosition));
        }
    }

    private void Note(ParsingEvent parsed)
    {
        var at = PositionOf(parsed.Start);
        switch (parsed)
        {
            case DocumentStart:
                _documentCount++;
                _anchors.Clear();
                break;
            case MappingStart or SequenceStart:
                _open.Push(Begin((NodeEvent)parsed));
                Append(new Event(parsed is MappingStart ? EventKind.Mapping : EventKind.Sequence, at), weight: 1);
                break;
            case MappingEnd or SequenceEnd:
                Append(new Event(EventKind.End, at), weight: 0);
                _open.Pop()?.Complete(_events.Count, _weight);
                break;
            case Scalar { Value: "", Style: ScalarStyle.Plain } when _open.Count == 0:
                // A stray "---" leaves an empty document, which is no data.
                _documentCount--;
                break;
            case Scalar scalar:
                var anchor = Begin(scalar);
                Append(new Event(EventKind.Scalar, at, CoreSchema.KindOf(scalar), scalar.Value), weight: 1 + scalar.Value.Length);
                anchor?.Complete(_events.Count, _weight);
                break;
            case AnchorAlias alias:
                if (!_anchors.TryGetValue(alias.Value, out var named))
                {
                    throw ProblemException.BadInput($"no anchor is named '{alias.Value}'", at);
                }
                if (named.End == 0) throw ProblemException.BadInput($"the alias '{alias.Value}' is inside its own anchor", at);
                Append(new Event(EventKind.Alias, at, Named: named), named.Weight);
                break;
        }
    }

    private Anchor? Begin(NodeEvent node) =>
        node.Anchor.IsEmpty ? null : _anchors[node.Anchor] = new Anchor(_events.Count, _weight);

    private void Append(Event noted, long weight)
    {
        _events.Add(noted);
        _weight += weight;
    }

    private Document Build()
    {
        var tree = new DataTree(context);
        if (_documentCount == 0) tree.AddScalar(NodeKind.Null, "");
        if (_documentCount > 1) tree.StartArray();

        var ranges = new Stack<(int Next, int End)>([(0, _events.Count)]);
        while (ranges.TryPop(out var range))
        {
            if (range.Next == range.End) continue;
            ranges.Push((range.Next + 1, range.End));
            var next = _events[range.Next];
            if (next.Named is { } named) ranges.Push((named.Start, named.End));
            else Add(tree, next);
        }

        if (_documentCount > 1) tree.End();
        return tree.Finish();
    }

    private static void Add(DataTree tree, Event next)
    {
        try
        {
            tree.MoveTo(next.Position.Line);
            switch (next.Kind)
            {
                case EventKind.End: tree.End(); break;
                case EventKind.Scalar when tree.ExpectsKey: tree.AddKey(next.Text); break;
                case var _ when tree.ExpectsKey:
                    throw ProblemException.BadInput("a key must be a scalar, not a mapping or sequence");
                case EventKind.Scalar: tree.AddScalar(next.Type, next.Text); break;
                case EventKind.Mapping: tree.StartObject(); break;
                case EventKind.Sequence: tree.StartArray(); break;
            }
        }
        catch (ProblemException problem)
        {
            throw problem.At(next.Position);
        }
    }

    private readonly record struct Event(
        EventKind Kind, TextPosition Position, NodeKind Type = default, string Text = "", Anchor? Named = null);

    /// <summary>The events [Start, End) of an anchored node. End is 0 while the node is open.</summary>
    private sealed class Anchor(int start, long weightBefore)
    {
        public int Start => start;

        public int End { get; private set; }

        public long Weight { get; private set; }

        public void Complete(int end, long weightAfter) => (End, Weight) = (end, weightAfter - weightBefore);
    }
}
