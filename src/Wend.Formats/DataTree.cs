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
    private readonly ReadOptions _options;
    private readonly DocumentBuilder _builder;
    private readonly LinkCollector _links;
    private readonly string _itemLabel;
    private readonly Dictionary<string, Key> _keys = [];
    private readonly Stack<Container> _open = [];

    // Each open object's keys, with the object that had each key before it, to be restored when it closes.
    private readonly Stack<(Key Key, int EarlierOwner)> _claims = [];
    private Key? _key;

    public DataTree(ReadContext context, string itemLabel = "item")
    {
        _builder = new DocumentBuilder(DocumentModel.Data, context.Limits);
        (_links, _options, _itemLabel) = (new LinkCollector(context.Origin, _builder), context.Options, itemLabel);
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

    public void AddKey(ReadOnlySpan<char> name) => AddKey(KeyNamed(name));

    public void AddKey(Key key)
    {
        _key = key;
        if (_key.Owner == _builder.Current) throw ProblemException.BadInput($"the key '{key.Name}' occurs twice in one object");
        _claims.Push((_key, _key.Owner));
        _key.Owner = _builder.Current;
    }

    public void StartObject() => Start(NodeKind.Object, Shape.Object);

    public void StartArray()
    {
        if (_key is null) Start(NodeKind.Array, Shape.Array);
        else _open.Push(new Container(Shape.ArrayUnderKey, _key, _claims.Count));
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

    public Document Finish() => _links.Finish();

    private static bool IsLinking(Key? key, NodeKind kind) =>
        key is { Role: not LinkRole.None } && kind is NodeKind.String or NodeKind.Number;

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
        return _keys[label.Written] = new Key(label.Written, _builder.Intern(label), LinkRoles.Of(label, _options));
    }

    private readonly record struct Container(Shape Shape, Key? ItemKey, int ClaimsBefore);

    public sealed class Key(string name, int label, LinkRole role)
    {
        public string Name => name;

        public int Label => label;

        public LinkRole Role => role;

        /// <summary>The innermost open object that has this key, or -1.</summary>
        public int Owner { get; set; } = -1;
    }
}
