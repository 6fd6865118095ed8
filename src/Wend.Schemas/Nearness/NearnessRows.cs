using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Schemas.Nearness;

/// <summary>The coordinator's part in the rows of a search: it names their holders, which may lie anywhere, and traces routes.</summary>
/// <param name="query">The search.</param>
/// <param name="holders">For each phrase, in document order.</param>
/// <param name="team">The workers.</param>
/// <param name="hasRoutes">Whether rows show their routes.</param>
internal sealed class NearnessRows(NearnessQuery query, NodeId[][] holders, WorkerTeam team, bool hasRoutes)
{
    /// <summary>A graph node, or the document that a node is in.</summary>
    public static NodeId PlaceOf(NodeId node) => node.IsGraphNode ? node : NodeId.InDocument(node.Source, 0);

    /// <summary>Documents come by name, and then graph nodes do.</summary>
    public static byte[] SortKeyOf(NodeId place, ReadOnlySpan<byte> name) =>
        place.IsGraphNode ? [.. AnswerRows.AfterAllNames, .. name] : name.ToArray();

    public static void Pack(NodeId node, Reach[] reaches, IBufferWriter<byte> row)
    {
        row.Write(MemoryMarshal.AsBytes([node]));
        row.Write(MemoryMarshal.AsBytes(reaches.AsSpan()));
    }

    /// <summary>Turns what <see cref="Pack"/> wrote into JSON.</summary>
    public async Task<ReadOnlyMemory<byte>[]> WriteAsync(IEnumerable<ReadOnlyMemory<byte>> packed)
    {
        var rows = packed.Select(row => (Node: Packing.Take<NodeId>(ref row), Reaches: Packing.Unpack<Reach>(row.Span).ToArray()))
            .ToList();
        var reaches = rows.SelectMany(row => row.Reaches);
        var routes = hasRoutes ? await RoutesAsync([.. reaches.Distinct()]) : [];
        var named = rows.Select(row => row.Node).Concat(reaches.Select(HolderOf)).Concat(routes.Values.SelectMany(route => route));
        var described = await NodeDescriptions.FetchAsync(team, named, Description.Json);

        return [.. rows.Select(row =>
        {
            var output = new ArrayBufferWriter<byte>();
            void WriteId(NodeId node) => output.Write(described[node].First.Span);
            void WriteNumber(int number) => Encoding.UTF8.GetBytes($"{number}", output);
            void WriteReach(Reach reach) => output.WriteObject(
                [
                    ("word", () => output.WriteString(query.Phrases[reach.Phrase].Text)),
                    ("node", () => WriteId(HolderOf(reach))),
                    ("distance", () => WriteNumber(reach.Distance)),
                    .. hasRoutes ? [("via", () => output.WriteList(routes[reach], WriteId))] : Array.Empty<(string, Action)>(),
                ]);

            var value = described[row.Node].Second;
            output.WriteObject(
                [
                    ("node", () => WriteId(row.Node)),
                    ("score", () => WriteNumber(row.Reaches.Sum(reach => reach.Distance))),
                    .. value.IsEmpty ? Array.Empty<(string, Action)>() : [("value", () => output.Write(value.Span))],
                    ("nearest", () => output.WriteList(row.Reaches, WriteReach)),
                ]);
            return output.WrittenMemory;
        })];
    }

    private NodeId HolderOf(Reach reach) => holders[reach.Phrase][reach.Holder];

    /// <summary>Each from its vertex to its holder. All go back together, a step in each round.</summary>
    private async Task<Dictionary<Reach, List<NodeId>>> RoutesAsync(Reach[] reaches)
    {
        var routes = reaches.ToDictionary(reach => reach, reach => new List<NodeId> { reach.Vertex });
        var unfinished = reaches.Where(reach => reach.Distance > 0).Select(reach => (Route: routes[reach], Head: reach)).ToList();
        for (; unfinished.Count > 0; unfinished.RemoveAll(route => route.Head.Distance == 0))
        {
            // Replies come in order of their workers.
            unfinished = [.. unfinished.OrderBy(route => team.WorkerOf(route.Head.Vertex))];
            var shares = team.Distribute(unfinished.Select(route => route.Head), head => head.Vertex);
            var replies = await team.AskEachAsync(worker => shares[worker] is [] ? null : new TraceBack(shares[worker]));
            foreach (var (at, arrival) in replies.SelectMany(reply => Packing.Unpack<Arrival>(reply.Packed).ToArray()).Index())
            {
                var (route, head) = unfinished[at];
                route.Add(arrival.From);
                unfinished[at] = (route, head with { Vertex = arrival.From, Distance = head.Distance - 1, Number = arrival.Previous });
            }
        }
        return routes;
    }
}
