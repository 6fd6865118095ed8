using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Yaml;

internal enum YamlEventKind : byte
{
    Mapping,
    Sequence,
    End,
    Scalar,

    /// <summary>A <c>&lt;&lt;</c> without quotes.</summary>
    MergeKey,

    /// <summary>Stands for an earlier node.</summary>
    Alias,

    /// <summary>Stands for an earlier key and its value.</summary>
    MergedMember,
}

internal readonly record struct YamlEvent(YamlEventKind Kind, TextPosition Position, NodeKind Type = default, string Text = "")
{
    /// <summary>The events that an alias or a merged member stands for.</summary>
    public (int Start, int End) Copied { get; init; }

    /// <summary>Just past the events of the node that starts here, or 0 while that is open.</summary>
    public int End { get; init; }

    public long WeightBefore { get; init; }
}

/// <summary>A file's events. A copy is one event that names earlier ones, so its size is known before it is made.</summary>
internal sealed class YamlEvents
{
    private readonly List<YamlEvent> _events = [];
    private readonly Stack<int> _open = [];

    public int Count => _events.Count;

    public int Depth => _open.Count;

    /// <summary>The characters and nodes that the file holds once all copies are made.</summary>
    public long Weight { get; private set; }

    /// <summary>The start of the innermost open mapping or sequence.</summary>
    public int Current => _open.Peek();

    public YamlEvent this[int index] => _events[index];

    public void Open(YamlEventKind kind, TextPosition at)
    {
        _open.Push(Count);
        Append(new YamlEvent(kind, at), weight: 1);
    }

    public void Close(TextPosition at)
    {
        Append(new YamlEvent(YamlEventKind.End, at), weight: 0);
        var start = _open.Pop();
        _events[start] = _events[start] with { End = Count };
    }

    public void AddScalar(YamlEvent scalar) => Append(scalar with { End = Count + 1 }, weight: 1 + scalar.Text.Length);

    public void AddCopy(YamlEventKind kind, TextPosition at, int start, int end)
    {
        var weight = (end == Count ? Weight : _events[end].WeightBefore) - _events[start].WeightBefore;
        Append(new YamlEvent(kind, at) { Copied = (start, end), End = Count + 1 }, weight);
    }

    /// <summary>Where the node starts that an event is, or is an alias of.</summary>
    public int Original(int node) => _events[node].Kind == YamlEventKind.Alias ? _events[node].Copied.Start : node;

    /// <summary>The nodes directly inside a mapping or sequence, as far as it has come.</summary>
    public IEnumerable<int> Inside(int container)
    {
        for (var node = container + 1; node < Count && _events[node].Kind != YamlEventKind.End; node = _events[node].End)
        {
            yield return node;
        }
    }

    private void Append(YamlEvent next, long weight)
    {
        _events.Add(next with { WeightBefore = Weight });
        Weight += weight;
    }
}
