using System.Buffers;
using System.Text;

namespace Wend.Graph.Edges;

/// <summary>
/// Collects edges by their nodes' names. It looks the names up in batches, as each lookup is mostly waiting for memory.
/// </summary>
internal sealed class EdgeListBuilder
{
    private const int BatchLength = 64;

    private readonly EdgeList _list = new();
    private readonly ArrayBufferWriter<byte> _names = new();
    private readonly int[] _nameEnds = new int[BatchLength * 2];
    private readonly int[] _labels = new int[BatchLength];
    private int _nameCount;

    public LabelTable Labels => _list.Labels;

    /// <summary>Gives the source of the next edge, and at the next call its target.</summary>
    public void AddNode(ReadOnlySpan<byte> name)
    {
        _names.Write(name);
        _nameEnds[_nameCount++] = _names.WrittenCount;
    }

    public void AddNode(ReadOnlySpan<char> name)
    {
        _names.Advance(Encoding.UTF8.GetBytes(name, _names.GetSpan(Encoding.UTF8.GetMaxByteCount(name.Length))));
        _nameEnds[_nameCount++] = _names.WrittenCount;
    }

    /// <summary>Joins the last two nodes given.</summary>
    public void EndEdge(int label)
    {
        _labels[(_nameCount / 2) - 1] = label;
        if (_nameCount == _nameEnds.Length) Flush();
    }

    public EdgeList Build()
    {
        Flush();
        return _list;
    }

    private void Flush()
    {
        Span<int> nodes = stackalloc int[_nameCount];
        _list.Nodes.InternAll(_names.WrittenSpan, _nameEnds.AsSpan(0, _nameCount), nodes);
        for (var at = 0; at < _nameCount; at += 2) _list.Add(nodes[at], _labels[at / 2], nodes[at + 1]);
        _names.ResetWrittenCount();
        _nameCount = 0;
    }
}
