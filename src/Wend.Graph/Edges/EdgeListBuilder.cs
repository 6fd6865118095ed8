using System.Runtime.InteropServices;
using System.Text;

namespace Wend.Graph.Edges;

/// <summary>
/// Collects edges by their nodes' names. Looking those up is mostly waiting for memory, so it is done in batches, and for a long
/// list on another core.
/// </summary>
internal sealed class EdgeListBuilder
{
    private const int BatchLength = 1 << 16;

    private readonly EdgeList _list = new();
    private readonly Expansion _expansion = Expansion.Current;
    private readonly List<int> _numbers = [];
    private Batch _filling = new();
    private Task<Batch> _previous = Task.FromResult(new Batch());

    public LabelTable Labels => _list.Labels;

    /// <summary>Gives the source of the next edge, and at the next call its target.</summary>
    public void AddNode(ReadOnlySpan<byte> name)
    {
        _expansion.ChargeName(name.Length);
        _filling.Names.AddRange(name);
        _filling.NameEnds.Add(_filling.Names.Count);
    }

    public void AddNode(string name) => AddNode(Encoding.UTF8.GetBytes(name));

    /// <summary>Joins the last two nodes given.</summary>
    public void EndEdge(int label)
    {
        _filling.Labels.Add(label);
        if (_filling.Labels.Count == BatchLength) HandOver(_filling);
    }

    public EdgeList Build()
    {
        _previous.GetAwaiter().GetResult();
        Add(_filling);
        return _list;
    }

    // It gets a thread of its own, since the pool's may all be parsers that wait here.
    private void HandOver(Batch full)
    {
        _filling = _previous.GetAwaiter().GetResult();
        _previous = Task.Factory.StartNew(
            () => Add(full), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Returns the batch, emptied.</summary>
    private Batch Add(Batch batch)
    {
        CollectionsMarshal.SetCount(_numbers, batch.NameEnds.Count);
        var nodes = CollectionsMarshal.AsSpan(_numbers);
        _list.Nodes.InternAll(CollectionsMarshal.AsSpan(batch.Names), CollectionsMarshal.AsSpan(batch.NameEnds), nodes);
        for (var at = 0; at < nodes.Length; at += 2) _list.Edges.Add(new Edge(nodes[at], batch.Labels[at / 2], nodes[at + 1]));

        batch.Names.Clear();
        batch.NameEnds.Clear();
        batch.Labels.Clear();
        return batch;
    }

    private sealed class Batch
    {
        public List<byte> Names { get; } = [];

        public List<int> NameEnds { get; } = [];

        public List<int> Labels { get; } = [];
    }
}
