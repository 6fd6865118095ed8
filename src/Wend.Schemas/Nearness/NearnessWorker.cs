using System.Buffers;
using System.Buffers.Binary;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Schemas.Nearness;

/// <summary>
/// The sites' side of a <see cref="NearnessProgram"/>. A row of its pages is a node, and an arrival of each wave.
/// </summary>
internal sealed class NearnessWorker : IWorker
{
    private readonly NearnessQuery _query;
    private readonly GraphView _view;
    private readonly QueryBudget _budget;
    private readonly Terrain _terrain;
    private readonly Waves _waves;
    private readonly NodeDescriber _describer;
    private readonly Lazy<ILookup<NodeId, NodeId>>? _candidatesByVertex;
    private AnswerRows? _rows;

    /// <param name="query">The search.</param>
    /// <param name="view">The data.</param>
    /// <param name="ends">Gives the ends of the search's path, if it has one.</param>
    /// <param name="budget">The worker's.</param>
    public NearnessWorker(NearnessQuery query, GraphView view, Func<IEnumerable<NodeId>>? ends, QueryBudget budget)
    {
        (_query, _view, _budget, _describer) = (query, view, budget, new NodeDescriber(view));
        _terrain = new Terrain(view, query.IsByLinks, query.Limits);
        _waves = new Waves(_terrain, query.Phrases.Length, query.Within, budget);
        _candidatesByVertex = ends is null
            ? null
            : new(() => (query.IsByLinks ? ends().Select(_terrain.VertexOf).Distinct() : ends()).ToLookup(_terrain.VertexOf));
    }

    public WorkReply Handle(WorkRequest request)
    {
        WorkReply reply = request switch
        {
            ListPhraseHolders => ListHolders(),
            SpreadWaves spread => Step(spread, _waves.Spread),
            PeekAtLevel peek => Step(peek, outbox => _waves.Peek(peek.Level, outbox)),
            CompleteLevel level => Complete(level.Delivery!.Inbox.Select(bucket => bucket.Bytes).Append(level.Starts)),
            ReleaseRows release => Release(release.MostScore),
            NextRows next => _rows!.Next(next.MostRows),
            ListArrivals list => new Fields(Packing.Pack<Arrival>(Array.ConvertAll(list.Numbers, number => _waves[number]))),
            Describe describe => _describer.Describe(Packing.Unpack<NodeId>(describe.Nodes), describe.Wanted),
            _ => throw new UnreachableException(),
        };
        return reply with { VisitCount = _waves.ArrivalCount };
    }

    private PhraseHoldersListed ListHolders()
    {
        var holders = new Holders(_view, _query, _budget).Find(vertex => _candidatesByVertex?.Value[vertex].Count() ?? 1);
        return new(Array.ConvertAll(holders, own => Packing.Pack<NodeId>(CollectionsMarshal.AsSpan(own))));
    }

    private Counted Step(WorkRequest request, Action<Outbox> step)
    {
        var outbox = new Outbox(request.Delivery!, _view.Layout);
        step(outbox);
        return new Counted(0) { Outbox = outbox.Take() };
    }

    private LevelCompleted Complete(IEnumerable<byte[]> crossings) =>
        new(_waves.Complete(crossings.SelectMany(packed => Packing.Unpack<Crossing>(packed).ToArray())));

    private Counted Release(int mostScore)
    {
        List<(int Score, List<NodeId> Nodes)> released = [];
        for (var scored = _waves.Scored; scored.Count > 0 && scored.GetKeyAtIndex(0) <= mostScore; scored.RemoveAt(0))
        {
            var (score, vertices) = (scored.GetKeyAtIndex(0), scored.GetValueAtIndex(0));
            var candidates = _candidatesByVertex?.Value;
            released.Add((score, candidates is null ? vertices : [.. vertices.SelectMany(vertex => candidates[vertex])]));
        }
        _rows = new AnswerRows(released.SelectMany(equal => RowsOf(equal.Score, equal.Nodes)));
        return new Counted(released.Sum(equal => (long)equal.Nodes.Count));
    }

    private IEnumerable<(byte[] Key, Action<IBufferWriter<byte>> Write)> RowsOf(int score, List<NodeId> nodes) => nodes
        .GroupBy(NodeOrder.PlaceOf, (place, own) => (Key: KeyOf(score, place), Nodes: own))
        .OrderBy(place => place.Key, Utf8Text.Order)
        .SelectMany(place => place.Nodes.OrderBy(node => node.Index), (place, node) => (place.Key, RowOf(node)));

    private Action<IBufferWriter<byte>> RowOf(NodeId node) =>
        row => NearnessRows.Pack(node, [.. _waves.FirstAt(_terrain.VertexOf(node)).Select(number => _waves[number])], row);

    private byte[] KeyOf(int score, NodeId place)
    {
        byte[] key = [0, 0, 0, 0, .. NodeOrder.KeyOfPlace(place, _view.NameOfPlace(place))];
        BinaryPrimitives.WriteInt32BigEndian(key, score);
        return key;
    }
}
