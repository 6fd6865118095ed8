namespace Wend.Graph.Edges;

/// <summary>An edge between graph nodes. What the numbers refer to is said where edges are kept.</summary>
internal readonly record struct Edge(int Source, int Label, int Target);

/// <summary>The edges of an RDF file or an edge list, by their numbers in its own tables.</summary>
internal sealed class EdgeList : SourceContent
{
    // Blocks, so that a large list is never copied to grow.
    private const int BlockLength = 1 << 18;

    private readonly List<Memory<Edge>> _fullBlocks = [];
    private Edge[] _block = new Edge[16];
    private int _blockCount;

    public NameTable Nodes { get; } = new();

    public LabelTable Labels { get; } = new();

    public long Count => ((long)_fullBlocks.Count * BlockLength) + _blockCount;

    public IEnumerable<Memory<Edge>> Blocks => [.. _fullBlocks, _block.AsMemory(0, _blockCount)];

    public void Add(int source, int label, int target)
    {
        if (_blockCount == BlockLength)
        {
            _fullBlocks.Add(_block);
            (_block, _blockCount) = (new Edge[BlockLength], 0);
        }
        else if (_blockCount == _block.Length)
        {
            Array.Resize(ref _block, _blockCount * 4);
        }
        _block[_blockCount++] = new Edge(source, label, target);
    }
}
