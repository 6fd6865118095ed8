using Wend.Formats.Links;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats;

/// <summary>
/// Builds a JSON, YAML or CSV document, with its links, from a stream of keys, scalars and containers.
/// An array under a key becomes no node: the key's edge is repeated for each item.
/// </summary>
internal sealed class DataTree
{
    private const int NodesPerBatch = 1 << 17;

    private readonly ReadContext _context;
    private readonly DocumentBuilder _builder;
    private readonly LinkCollector _links;
    private readonly string _itemLabel;
    private readonly Dictionary<string, Key> _keys = [];
    private readonly Stack<Container> _open = [];

    // Each open object's keys, with the object that had each key before it, to be restored when it closes.
    private readonly Stack<(Key Key, int EarlierOwner)> _claims = [];

    // For each key that an object repeats, the node at which its last value starts.
    private readonly Dictionary<(int Owner, int Label), int> _lastValues = [];
    private Key? _key;

    public DataTree(ReadContext context, string itemLabel = "item")
    {
        _builder = new DocumentBuilder(DocumentModel.Data, context.Limits);
        (_links, _context, _itemLabel) = (new LinkCollector(context, _builder), context, itemLabel);
    }

    private enum Shape
    {
        Object,
        Array,
        ArrayUnderKey,
    }

    /// <summary>Whether the next event must be a key, or the end of an object.</summary>
    public bool ExpectsKey => _open.TryPeek(out var top) && top.Shape == Shape.Object && _key is null;

    /// <summary>Says where the next nodes start.</summary>
    public void MoveTo(long line) => _builder.Line = line;

    /// <summary>Whether the innermost open object has had that key. If it is added again, only the last value is kept.</summary>
    public bool Has(Key key) => key.Owner == _builder.Current;

    public void AddKey(ReadOnlySpan<char> name) => AddKey(KeyNamed(name));

    public void AddKey(Key key)
    {
        _key = key;
        if (Has(key))
        {
            _lastValues[(key.Owner, key.Label)] = _builder.Count;
            _builder.RemoveEmptyArray(key.Name);
            return;
        }
        _claims.Push((key, key.Owner));
        key.Owner = _builder.Current;
    }

    public void StartObject() => Start(NodeKind.Object, Shape.Object);

    public void StartArray()
    {
        if (_key is null) Start(NodeKind.Array, Shape.Array);
        else _open.Push(new Container(Shape.ArrayUnderKey, _key, _claims.Count) { NodesBefore = _builder.Count });
        _key = null;
    }

    public void End()
    {
        var container = _open.Pop();
        while (_claims.Count > container.ClaimsBefore)
        {
            var (key, earlierOwner) = _claims.Pop();
            key.Owner = earlierOwner;
        }
        if (container.Shape != Shape.ArrayUnderKey) _builder.Close();
        else if (container.NodesBefore == _builder.Count) _builder.AddEmptyArray(container.ItemKey!.Name);

        var isBetweenItems = _open.Count == 1 && _open.Peek().Shape == Shape.Array;
        if (_context.Options.OnItems is not { } onItems || !isBetweenItems || _builder.Count < NodesPerBatch) return;
        var batch = _builder.TakeChildrenOfTop();
        onItems(_lastValues.Count == 0 ? batch : WithoutEarlierValues(batch));
        _lastValues.Clear();
    }

    public void AddScalar(NodeKind kind, ReadOnlySpan<byte> text)
    {
        var (key, isKeyedItem) = TakeKey();
        var node = _builder.AddLeaf(kind, key?.Label ?? DocumentBuilder.NoLabel, text, isKeyedItem);
        if (IsLinking(key, kind)) _links.Add(key!.Role, node);
    }

    public void AddScalar(NodeKind kind, ReadOnlySpan<char> text)
    {
        var (key, isKeyedItem) = TakeKey();
        var node = _builder.AddLeaf(kind, key?.Label ?? DocumentBuilder.NoLabel, text, isKeyedItem);
        if (IsLinking(key, kind)) _links.Add(key!.Role, node);
    }

    public Document Finish() => _lastValues.Count > 0 ? WithoutEarlierValues(_builder.Build())
        : _context.Options.OnItems is null ? _links.Finish()
        : _builder.Build();

    // A builder cannot take nodes back, so the rare document that repeats a key is built a second time.
    private Document WithoutEarlierValues(Document draft)
    {
        var tree = new DataTree(_context, _itemLabel);
        var open = new Stack<int>();
        var emptyArrays = draft.Notes.EmptyArrays.ToLookup(array => (array.Owner, array.Next), array => array.Key);
        for (var node = 0; node < draft.Count;)
        {
            var isEarlier = node < _lastValues.GetValueOrDefault((draft.Parents[node], draft.LabelNumbers[node]));
            if (!isEarlier && tree.Copy(draft, node)) open.Push(node);
            node = isEarlier ? draft.Ends[node] : node + 1;
            while (open.TryPeek(out var owner))
            {
                foreach (var key in emptyArrays[(owner, node)]) tree._builder.AddEmptyArray(key);
                if (draft.Ends[owner] != node) break;
                open.Pop();
                tree._builder.Close();
            }
        }
        return tree.Finish();
    }

    /// <summary>Returns whether the copy is open for children.</summary>
    private bool Copy(Document draft, int node)
    {
        var (kind, key) = (draft.KindOf(node), node == 0 ? null : KeyNamed(draft.LabelOf(node).Written));
        var label = key?.Label ?? DocumentBuilder.NoLabel;
        MoveTo(draft.Lines.LineOf(node));
        if (kind is NodeKind.Object or NodeKind.Array)
        {
            _builder.Open(kind, label, draft.IsKeyedItem(node));
            return true;
        }
        var copy = _builder.AddLeaf(kind, label, draft.OwnText(node), draft.IsKeyedItem(node));
        if (IsLinking(key, kind)) _links.Add(key!.Role, copy);
        return false;
    }

    private bool IsLinking(Key? key, NodeKind kind) =>
        key is { Role: not LinkRole.None } && kind is NodeKind.String or NodeKind.Number && _context.Options.OnItems is null;

    private void Start(NodeKind kind, Shape shape)
    {
        var (key, isKeyedItem) = TakeKey();
        _builder.Open(kind, key?.Label ?? DocumentBuilder.NoLabel, isKeyedItem);
        _open.Push(new Container(shape, shape == Shape.Array ? KeyNamed(_itemLabel) : null, _claims.Count));
    }

    private (Key? Key, bool IsKeyedItem) TakeKey()
    {
        _open.TryPeek(out var top);
        var key = _key ?? top.ItemKey;
        _key = null;
        return (key, top.Shape == Shape.ArrayUnderKey);
    }

    /// <summary>For a key that the file spells once and uses often.</summary>
    public Key KeyNamed(ReadOnlySpan<char> name)
    {
        if (_keys.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var key)) return key;
        var label = Label.Member(name.ToString());
        return _keys[label.Written] = new Key(label.Written, _builder.Intern(label), LinkRoles.Of(label, _context.Options));
    }

    private readonly record struct Container(Shape Shape, Key? ItemKey, int ClaimsBefore)
    {
        public int NodesBefore { get; init; }
    }

    public sealed class Key(string name, int label, LinkRole role)
    {
        public string Name => name;

        public int Label => label;

        public LinkRole Role => role;

        /// <summary>The innermost open object that has this key, or -1.</summary>
        public int Owner { get; set; } = -1;
    }
}
