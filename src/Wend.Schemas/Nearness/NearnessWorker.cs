using System.Buffers;
using System.Buffers.Binary;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Words;

namespace Wend.Schemas.Nearness;

/// <summary>The sites' side of a <see cref="NearnessProgram"/>. A row of its pages is a node and a reach for each phrase.</summary>
/// <param name="query">The search.</param>
/// <param name="view">The data.</param>
/// <param name="candidates">Gives the ends of the search's path, if it has one.</param>
/// <param name="budget">The worker's.</param>
internal sealed class NearnessWorker(NearnessQuery query, GraphView view, Func<NodeId[]>? candidates, QueryBudget budget) : IWorker
{
    private const int BytesPerReach = 48;

    private readonly Terrain _terrain = new(view, query.IsByLinks, query.Limits);
    private readonly NodeDescriber _describer = new(view);
    private readonly Wave?[] _waves = new Wave?[query.Phrases.Length];
    private AnswerRows? _rows;

    public WorkReply Handle(WorkRequest request)
    {
        WorkReply reply = request switch
        {
            ListPhraseHolders => new PhraseHoldersListed(Array.ConvertAll(query.Phrases, HoldersOf)),
            AdvanceWave advance => Advance(advance),
            NextRows next => (_rows ??= new AnswerRows(Rows())).Next(next.MostRows),
            TraceBack trace => new Fields(Packing.Pack<Arrival>([.. Packing.Unpack<Reach>(trace.Reaches).ToArray().Select(At)])),
            Describe describe => _describer.Describe(Packing.Unpack<NodeId>(describe.Nodes), describe.Wanted),
            _ => throw new UnreachableException(),
        };
        return reply with { VisitCount = _waves.Sum(wave => wave?.VisitCount ?? 0) };
    }

    private Arrival At(Reach reach) => _waves[reach.Phrase]!.Levels[reach.Distance][reach.Number];

    private byte[] HoldersOf(Phrase phrase)
    {
        var holders = new Holders(view, phrase, budget).Find(query.IsByLinks);
        var vertices = query.IsByLinks ? holders.Sources.Select(source => NodeId.InDocument(source, 0)) : holders.Nodes;
        return Packing.Pack<NodeId>([.. vertices]);
    }

    private WaveAdvanced Advance(AdvanceWave request)
    {
        var wave = _waves[request.Phrase] ??= new Wave(_terrain, query.Within, [.. _waves.OfType<Wave>()], budget);
        var inbox = request.Delivery!.Inbox.Select(bucket => bucket.Bytes).Append(request.Starts);
        var outbox = new Outbox(request.Delivery, view.Layout);
        var goesOn = wave.Advance(inbox.SelectMany(bytes => Packing.Unpack<Crossing>(bytes).ToArray()), outbox);
        return new WaveAdvanced(goesOn) { Outbox = outbox.Take() };
    }

    private IEnumerable<(byte[] Key, Action<IBufferWriter<byte>> Write)> Rows()
    {
        var near = NearVertices();
        var nodes = candidates?.Invoke().Select(end => query.IsByLinks ? _terrain.VertexOf(end) : end).Distinct() ?? near.Keys;
        var found =
            from node in nodes
            let reaches = near.GetValueOrDefault(_terrain.VertexOf(node))
            where reaches is not null
            group (Node: node, Reaches: reaches) by reaches.Sum(reach => reach.Distance) into equal
            orderby equal.Key
            select equal;
        foreach (var equal in found)
        {
            var places = equal.GroupBy(row => NearnessRows.PlaceOf(row.Node), (place, rows) => (KeyOf(equal.Key, place), rows));
            foreach (var (key, rows) in places.OrderBy(place => place.Item1, Utf8Text.Order))
            {
                foreach (var (node, reaches) in rows.OrderBy(row => row.Node.Index))
                {
                    yield return (key, row => NearnessRows.Pack(node, reaches, row));
                }
            }
        }
    }

    private byte[] KeyOf(int score, NodeId place)
    {
        byte[] key = [0, 0, 0, 0, .. NearnessRows.SortKeyOf(place, view.NameOfPlace(place))];
        BinaryPrimitives.WriteInt32BigEndian(key, score);
        return key;
    }

    /// <summary>The vertices that all waves have reached, each with its first arrivals.</summary>
    private Dictionary<NodeId, Reach[]> NearVertices()
    {
        Wave[] waves = _waves!;
        Dictionary<NodeId, Reach[]> near = [];
        foreach (var (phrase, wave) in waves.Index())
        {
            var others = Array.FindAll(waves, other => other != wave);
            foreach (var (distance, level) in wave.Levels.Index())
            {
                for (var number = 0; number < level.Count; number++)
                {
                    var arrival = level[number];
                    if (arrival.IsSecond || !Wave.HaveAllReached(others, arrival.Vertex)) continue;
                    budget.Charge(BytesPerReach);
                    var reaches = CollectionsMarshal.GetValueRefOrAddDefault(near, arrival.Vertex, out _) ??= new Reach[waves.Length];
                    reaches[phrase] = new Reach(arrival.Vertex, phrase, distance, number, arrival.Holder);
                }
            }
        }
        return near;
    }
}
