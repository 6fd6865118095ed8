using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Documents;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Wend.Formats.Yaml;

/// <summary>
/// Reads YAML as the JSON that it stands for: an alias is a copy of what it names, a merge adds copies of members, and a file of
/// several documents is an array of them.
/// </summary>
internal sealed class YamlSource(ReadContext context)
{
    // All events are noted first, since aliases replay them and a second document changes what the first one is.
    private readonly YamlEvents _events = new();
    private readonly Dictionary<AnchorName, int> _anchors = [];
    private readonly HashSet<int> _merging = [];
    private int _documentCount;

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
                if (_events.Depth > context.Limits[Limit.Nesting] * 2) throw context.Limits.Exceeded(Limit.Nesting).At(at);
                expansion.ChargeSearch(_events.Depth);
                if (_events.Weight > expansion.Allowance) throw context.Limits.Exceeded(Limit.Expansion).At(at);
            }
        }
        catch (YamlException error)
        {
            // Such an error starts where the mapping or scalar does, which may be far above the tab.
            var isOfTab = error.Message.Contains(" tab ", StringComparison.Ordinal);
            throw ProblemException.BadInput(error.Message, PositionOf(isOfTab ? scanner.CurrentPosition : error.Start));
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
                NoteAnchor((NodeEvent)parsed);
                _events.Open(parsed is MappingStart ? YamlEventKind.Mapping : YamlEventKind.Sequence, at);
                break;
            case MappingEnd or SequenceEnd:
                if (_merging.Remove(_events.Current) && parsed is MappingEnd) Merges.AddMembers(_events, at);
                _events.Close(at);
                break;
            case Scalar { Value: "", Style: ScalarStyle.Plain } when _events.Depth == 0:
                // A stray "---" leaves an empty document, which is no data.
                _documentCount--;
                break;
            case Scalar scalar:
                NoteAnchor(scalar);
                var kind = CoreSchema.IsMergeKey(scalar) && _events.Depth > 0 ? YamlEventKind.MergeKey : YamlEventKind.Scalar;
                if (kind == YamlEventKind.MergeKey) _merging.Add(_events.Current);
                _events.AddScalar(new YamlEvent(kind, at, CoreSchema.KindOf(scalar), scalar.Value));
                break;
            case AnchorAlias alias:
                if (!_anchors.TryGetValue(alias.Value, out var named))
                {
                    throw ProblemException.BadInput($"no anchor is named '{alias.Value}'", at);
                }
                var end = _events[named].End;
                if (end == 0) throw ProblemException.BadInput($"the alias '{alias.Value}' is inside its own anchor", at);
                _events.AddCopy(YamlEventKind.Alias, at, named, end);
                break;
        }
    }

    private void NoteAnchor(NodeEvent node)
    {
        if (!node.Anchor.IsEmpty) _anchors[node.Anchor] = _events.Count;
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
            if (next.Kind is YamlEventKind.Alias or YamlEventKind.MergedMember) ranges.Push(next.Copied);
            else Add(tree, next);
        }

        if (_documentCount > 1) tree.End();
        return tree.Finish();
    }

    private static void Add(DataTree tree, YamlEvent next)
    {
        try
        {
            tree.MoveTo(next.Position.Line);
            switch (next.Kind)
            {
                case YamlEventKind.End: tree.End(); break;
                case var _ when tree.ExpectsKey: AddKey(tree, next); break;
                case YamlEventKind.Mapping: tree.StartObject(); break;
                case YamlEventKind.Sequence: tree.StartArray(); break;
                case var _ when next.Type == NodeKind.Number: tree.AddScalar(next.Type, CoreSchema.InDecimal(next.Text)); break;
                default: tree.AddScalar(next.Type, next.Text); break;
            }
        }
        catch (ProblemException problem)
        {
            throw problem.At(next.Position);
        }
    }

    private static void AddKey(DataTree tree, YamlEvent next)
    {
        if (next.Kind is YamlEventKind.Mapping or YamlEventKind.Sequence)
        {
            throw ProblemException.BadInput("a key must be a scalar, not a mapping or sequence");
        }

        // YAML forbids a repeated key, but the files of GitLab CI and of older Compose repeat the merge key.
        var key = tree.KeyNamed(next.Text);
        if (tree.Has(key) && next.Kind != YamlEventKind.MergeKey)
        {
            throw ProblemException.BadInput($"the key '{key.Name}' occurs twice in one object");
        }
        tree.AddKey(key);
    }
}
