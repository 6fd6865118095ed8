using System.Buffers;
using System.Collections.ObjectModel;
using System.Diagnostics;
using System.Text;
using Wend.Graph.Budgets;
using Wend.Graph.Collections;

namespace Wend.Graph.Documents;

/// <summary>Collects a document's nodes in document order. The first node given is the document node.</summary>
internal sealed class DocumentBuilder(DocumentModel model, Limits limits)
{
    private const int FirstCapacity = 64;
    private const int LongestPooled = 1 << 20;

    /// <summary>The number of <see cref="Label.None"/>.</summary>
    public const int NoLabel = 0;

    private readonly LabelTable _labels = NewLabelTable();
    private readonly Expansion _expansion = Expansion.Current;
    private readonly long _maxDepth = limits[Limit.Nesting];
    private byte[] _kinds = ArrayPool<byte>.Shared.Rent(FirstCapacity);
    private int[] _labelNumbers = ArrayPool<int>.Shared.Rent(FirstCapacity);
    private int[] _ends = ArrayPool<int>.Shared.Rent(FirstCapacity);
    private int[] _parents = ArrayPool<int>.Shared.Rent(FirstCapacity);
    private int[] _textStarts = ArrayPool<int>.Shared.Rent(FirstCapacity);
    private byte[] _text = ArrayPool<byte>.Shared.Rent(FirstCapacity * 4);
    private Dictionary<(int Owner, string Key), (int Next, int Order)>? _emptyArrays;
    private int _emptyArrayCount;
    private NodeLines.Builder _lines = new();
    private int _textLength;
    private int _depth;

    /// <summary>All that there is of a file of no known format.</summary>
    public static Document Bare => field ??= NewBare();

    public int Count { get; private set; }

    /// <summary>The innermost node that is still open, or -1.</summary>
    public int Current { get; private set; } = -1;

    /// <summary>Where the next nodes start.</summary>
    public long Line { get; set; } = 1;

    public int Intern(Label label)
    {
        _expansion.ChargeName(label.Written.Length + label.Namespace.Length);
        return _labels.Intern(label);
    }

    /// <summary>Adds a node that takes children until <see cref="Close"/>.</summary>
    public int Open(NodeKind kind, int label, bool isKeyedItem = false)
    {
        if (kind != NodeKind.Document && ++_depth > _maxDepth) throw limits.Exceeded(Limit.Nesting);
        return Current = Add(kind, label, isKeyedItem);
    }

    public void Close()
    {
        _ends[Current] = Count;
        Current = _parents[Current];
        _depth--;
    }

    public int AddLeaf(NodeKind kind, int label, ReadOnlySpan<char> text, bool isKeyedItem = false)
    {
        var node = Add(kind, label, isKeyedItem);
        Append(text);
        return node;
    }

    public int AddLeaf(NodeKind kind, int label, ReadOnlySpan<byte> text, bool isKeyedItem = false)
    {
        var node = Add(kind, label, isKeyedItem);
        Append(text);
        return node;
    }

    /// <summary>Notes a key of the current object whose value is an array with no item.</summary>
    public void AddEmptyArray(string key)
    {
        _expansion.Charge(Expansion.BytesPerNode);
        (_emptyArrays ??= [])[(Current, key)] = (Count, _emptyArrayCount++);
    }

    /// <summary>For a key that the current object repeats, whose last value counts.</summary>
    public void RemoveEmptyArray(string key) => _emptyArrays?.Remove((Current, key));

    /// <summary>Adds character data, joined to any that comes just before it.</summary>
    public void AddText(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty) return;
        OpenText();
        Append(text);
    }

    public void AddText(ReadOnlySpan<byte> text)
    {
        if (text.IsEmpty) return;
        OpenText();
        Append(text);
    }

    /// <summary>A leaf's text. Good until more is added.</summary>
    public ReadOnlySpan<byte> TextOf(int node) =>
        _text.AsSpan(_textStarts[node]..(node + 1 < Count ? _textStarts[node + 1] : _textLength));

    /// <summary>The builder is of no use after this.</summary>
    public Document Build(Dictionary<string, int>? anchors = null, Dictionary<int, int>? references = null)
    {
        var document = Copy(references);
        Reallocate(capacity: 0);
        Resize(ref _text, 0);
        return anchors is null ? document : document.With(document.AllLinks with { Anchors = anchors });
    }

    /// <summary>
    /// Gives what has been added as a document, and goes on with only the document node, which must be the current one.
    /// </summary>
    public Document TakeChildrenOfTop()
    {
        Debug.Assert(Current == 0, "no child is still open");
        _ends[0] = Count;
        var document = Copy(references: null);
        (Count, _textLength, _emptyArrays, _lines) = (1, 0, null, new());
        return document;
    }

    private static Document NewBare()
    {
        var builder = new DocumentBuilder(DocumentModel.Markup, Limits.Default);
        builder.AddLeaf(NodeKind.Document, NoLabel, "");
        return builder.Build();
    }

    private static LabelTable NewLabelTable()
    {
        var labels = new LabelTable();
        labels.Intern(Label.None);
        return labels;
    }

    // A folder of documents would otherwise leave twice its size in garbage. The pool would keep a huge array for too long.
    private static unsafe void Resize<T>(ref T[] items, int length)
        where T : unmanaged
    {
        if (length > LongestPooled) Budget.Reserve((long)length * sizeof(T));
        var resized = length <= LongestPooled ? ArrayPool<T>.Shared.Rent(length) : GC.AllocateUninitializedArray<T>(length);
        items.AsSpan(0, Math.Min(items.Length, length)).CopyTo(resized);
        if (items.Length <= LongestPooled) ArrayPool<T>.Shared.Return(items);
        items = resized;
    }

    public static ProblemException TooLarge(string bound) =>
        new(ProblemKind.OverLimit, $"one document can hold at most {bound}");

    private Document Copy(Dictionary<int, int>? references) => new()
    {
        Model = model,
        Kinds = _kinds[..Count],
        LabelNumbers = NarrowColumn.Of(_labelNumbers.AsSpan(0, Count), _labels.Count),
        Ends = _ends[..Count],
        TextBounds = (int[])[.. _textStarts.AsSpan(0, Count), _textLength],
        Text = _text[.._textLength],
        Labels = _labels.ToArray(),
        Notes = new DocumentNotes { Lines = _lines.Build(), EmptyArrays = ListEmptyArrays() },
        References = references is { Count: > 0 } ? references : ReadOnlyDictionary<int, int>.Empty,
    };

    private EmptyArray[] ListEmptyArrays() => _emptyArrays is null ? [] :
    [
        .. from array in _emptyArrays
           orderby array.Key.Owner, array.Value.Order
           select new EmptyArray(array.Key.Owner, array.Value.Next, array.Key.Key),
    ];

    private int Add(NodeKind kind, int label, bool isKeyedItem)
    {
        _expansion.Charge(Expansion.BytesPerNode);
        var node = Count++;
        if (node == _kinds.Length) Grow();
        _kinds[node] = (byte)((byte)kind | (isKeyedItem ? Document.ItemMark : 0));
        _labelNumbers[node] = label;
        _ends[node] = Count;
        _parents[node] = Current;
        _textStarts[node] = _textLength;
        _lines.Note(node, Line);
        return node;
    }

    private void Grow()
    {
        if (_kinds.Length == 1 << 30) throw TooLarge($"{1 << 30:N0} nodes");
        Reallocate(_kinds.Length * 2);
    }

    private void Reallocate(int capacity)
    {
        Resize(ref _kinds, capacity);
        Resize(ref _labelNumbers, capacity);
        Resize(ref _ends, capacity);
        Resize(ref _parents, capacity);
        Resize(ref _textStarts, capacity);
    }

    private void OpenText()
    {
        if (_kinds[Count - 1] != (byte)NodeKind.Text || _parents[Count - 1] != Current)
        {
            Add(NodeKind.Text, NoLabel, isKeyedItem: false);
        }
    }

    private void Append(ReadOnlySpan<byte> text)
    {
        _expansion.Charge(text.Length);
        text.CopyTo(Reserve(text.Length));
        _textLength += text.Length;
    }

    private void Append(ReadOnlySpan<char> text)
    {
        _expansion.Charge(text.Length);
        var room = _text.Length - _textLength >= text.Length * 3L
            ? _text.AsSpan(_textLength)
            : Reserve(Encoding.UTF8.GetByteCount(text));
        _textLength += Encoding.UTF8.GetBytes(text, room);
    }

    private Span<byte> Reserve(int length)
    {
        var needed = (long)_textLength + length;
        if (needed > Array.MaxLength) throw TooLarge("2 GB of text");
        if (needed > _text.Length) Resize(ref _text, (int)Math.Min(Array.MaxLength, Math.Max(needed, _text.Length * 2L)));
        return _text.AsSpan(_textLength);
    }
}
