using System.Buffers;
using System.Buffers.Binary;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Product;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Engine.Paths.Spread;

/// <summary>
/// The sites' side of <see cref="SpreadPairs"/>: one worker's piece of the product graph, and the rows found in it.
/// </summary>
internal sealed class SpreadPiece(ProductGraph graph, QuerySpec spec, GraphView view, QueryBudget budget)
{
    public const int BytesPerMark = 80;

    private readonly NodeDescriber _describer = new(view);
    private readonly ArrayBufferWriter<byte> _scratch = new();
    private Dictionary<Visit, int>? _terminals;
    private AnswerRows? _starts;

    // Of the search that is under way.
    private PieceSearch? _search;
    private byte[][] _listed = [];
    private SortedRows? _traced;
    private AnswerRows? _rows;

    /// <summary>After a search from <see cref="Origins.Each"/>.</summary>
    public IEnumerable<NodePair> Pairs =>
        (_search?.Ends ?? []).Select(end => new NodePair(new NodeId(end.Origin), graph.Keys[end.Vertex].Node));

    private Dictionary<Visit, int> Terminals => _terminals ??= graph.Keys.Index()
        .Where(vertex => vertex.Item.State != ProductGraph.Interior).ToDictionary(vertex => vertex.Item, vertex => vertex.Index);

    public WorkReply Handle(WorkRequest request) => request switch
    {
        NextStarts next => (_starts ??= ListStarts()).Next(next.MostRows),
        SearchPiece search => Search(search),
        TraceRoutes => Trace(request.Delivery!),
        NextRows next => (_rows ??= (_traced ?? ListPairs()).InOrder()).Next(next.MostRows),
        _ => throw new UnreachableException(),
    };

    private AnswerRows ListStarts()
    {
        var rows = new SortedRows(budget);
        foreach (var node in graph.VerticesIn(ProductGraph.Start).Select(vertex => graph.Keys[vertex].Node))
        {
            rows.Add(KeyOf(origin: 0, node), [.. Packing.Pack([node]), .. IdOf(node)]);
        }
        return rows.InOrder();
    }

    private PieceSearched Search(SearchPiece request)
    {
        if (request.Origins != Origins.AsBefore) Begin(request);
        var outbox = _search!.Run(request.Delivery!);
        return new PieceSearched(_search.Ends.Count, _search.Marks.Count) { Outbox = outbox };
    }

    private void Begin(SearchPiece request)
    {
        budget.Charge(-((long)BytesPerMark * _search?.Marks.Count ?? 0) - (_traced?.Bytes ?? 0));
        (_search, _listed, _traced, _rows) = (new PieceSearch(graph, Terminals, view, budget), request.Starts, null, null);
        foreach (var (origin, start) in _listed.Index())
        {
            var key = new Visit(MemoryMarshal.Read<NodeId>(start), ProductGraph.Start);
            if (Terminals.TryGetValue(key, out var vertex)) _search.Start(origin, vertex);
        }
        if (request.Origins == Origins.Listed) return;

        foreach (var vertex in graph.VerticesIn(ProductGraph.Start))
        {
            _search.Start(request.Origins == Origins.Each ? graph.Keys[vertex].Node.Bits : 0, vertex);
        }
    }

    private SortedRows ListPairs()
    {
        _traced = new SortedRows(budget);
        foreach (var end in _search!.Ends)
        {
            _traced.Add(KeyOf(end.Origin, graph.Keys[end.Vertex].Node), [.. OpeningOf(end), .. "}"u8]);
        }
        return _traced;
    }

    private Counted Trace(Delivery delivery)
    {
        var outbox = new Outbox(delivery, view.Layout);
        if (_traced is null)
        {
            _traced = new SortedRows(budget);
            foreach (var end in _search!.Ends)
            {
                var node = graph.Keys[end.Vertex].Node;
                Follow(new Trail(end, KeyOf(end.Origin, node), OpeningOf(end), [IdOf(node)], []), delivery.Worker, outbox);
            }
        }
        foreach (var bucket in delivery.Inbox)
        {
            for (ReadOnlyMemory<byte> rest = bucket.Bytes; !rest.IsEmpty;) Follow(Trail.Take(ref rest), delivery.Worker, outbox);
        }
        return new Counted(0) { Outbox = outbox.Take() };
    }

    private void Follow(Trail trail, int self, Outbox outbox)
    {
        for (var at = trail.At; ;)
        {
            budget.CheckCancelled();
            var (_, worker, previous, step) = _search!.Marks[at];
            if (previous == Mark.None) break;

            at = at with { Vertex = previous };
            if (worker != self)
            {
                (trail with { At = at }).WriteTo(outbox.For(worker));
                return;
            }
            if (step == ProductGraph.NoStep) continue;
            trail.NodesBack.Add(IdOf(graph.Keys[previous].Node));
            trail.StepsBack.Add(Written(output => output.WriteString(graph.StepNames[step])));
        }
        _traced!.Add(trail.Key, Written(trail.WriteRow));
    }

    /// <summary>By origin, and then as <see cref="AnswerRows"/> orders nodes.</summary>
    private byte[] KeyOf(long origin, NodeId node) => Written(output =>
    {
        output.Put(BinaryPrimitives.ReverseEndianness(origin));
        output.Write(node.IsGraphNode ? AnswerRows.AfterAllNames : view.NameOfSource(node.Source));
        output.Put<byte>(0);
        output.Put(BinaryPrimitives.ReverseEndianness(node.Index));
    });

    /// <summary>A row as far as its value.</summary>
    private byte[] OpeningOf(Marked end) => Written(output =>
    {
        output.Write("{"u8);
        if (spec.Pairs)
        {
            output.Write("\"from\":"u8);
            output.Write(_listed[end.Origin].AsSpan(Unsafe.SizeOf<NodeId>()));
            output.Write(","u8);
        }
        _describer.WriteMembers(graph.Keys[end.Vertex].Node, output);
    });

    private byte[] IdOf(NodeId node) => Written(output => _describer.WriteId(node, output));

    private byte[] Written(Action<ArrayBufferWriter<byte>> write)
    {
        _scratch.ResetWrittenCount();
        write(_scratch);
        return _scratch.WrittenSpan.ToArray();
    }
}
