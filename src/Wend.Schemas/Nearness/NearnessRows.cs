using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Words;

namespace Wend.Schemas.Nearness;

/// <summary>
/// The coordinator's part in the rows of a search: it names their holders, which may lie anywhere, and traces routes.
/// </summary>
/// <param name="waves">In the order of the search, each phrase with the number of its wave.</param>
/// <param name="holders">By number.</param>
/// <param name="team">The workers.</param>
/// <param name="hasRoutes">Whether rows show their routes.</param>
internal sealed class NearnessRows((Phrase Phrase, int Wave)[] waves, NodeId[] holders, WorkerTeam team, bool hasRoutes)
{
    public static void Pack(NodeId node, ReadOnlySpan<Arrival> byWave, IBufferWriter<byte> row)
    {
        row.Write(MemoryMarshal.AsBytes([node]));
        row.Write(MemoryMarshal.AsBytes(byWave));
    }

    /// <summary>Turns what <see cref="Pack"/> wrote into JSON.</summary>
    public async Task<ReadOnlyMemory<byte>[]> WriteAsync(IEnumerable<ReadOnlyMemory<byte>> packed)
    {
        var rows = packed
            .Select(row => (Node: Packing.Take<NodeId>(ref row), ByWave: Packing.Unpack<Arrival>(row.Span).ToArray()))
            .ToList();
        var arrivals = rows.SelectMany(row => row.ByWave);
        var routes = hasRoutes ? await RoutesAsync([.. arrivals.Distinct()]) : [];
        var named = rows.Select(row => row.Node)
            .Concat(arrivals.Select(arrival => holders[arrival.Holder]))
            .Concat(routes.Values.SelectMany(route => route));
        var described = await NodeDescriptions.FetchAsync(team, named, Description.Json);

        var output = new ArrayBufferWriter<byte>();
        void WriteId(NodeId node) => output.Write(described[node].First.Span);
        void WriteNearest(Phrase phrase, Arrival arrival)
        {
            output.Write("{\"word\":"u8);
            output.WriteString(phrase.Text);
            output.Write(",\"node\":"u8);
            WriteId(holders[arrival.Holder]);
            Encoding.UTF8.GetBytes($",\"distance\":{arrival.Distance}", output);
            if (hasRoutes)
            {
                output.Write(",\"via\":"u8);
                output.WriteList(routes[arrival], WriteId);
            }
            output.Write("}"u8);
        }
        ReadOnlyMemory<byte> Write(NodeId node, Arrival[] byWave)
        {
            output.ResetWrittenCount();
            output.Write("{\"node\":"u8);
            WriteId(node);
            Encoding.UTF8.GetBytes($",\"score\":{byWave.Sum(arrival => arrival.Distance)}", output);
            if (!described[node].Second.IsEmpty) output.Write(",\"value\":"u8);
            output.Write(described[node].Second.Span);
            output.Write(",\"nearest\":"u8);
            output.WriteList(waves, wave => WriteNearest(wave.Phrase, byWave[wave.Wave]));
            output.Write("}"u8);
            return output.WrittenSpan.ToArray();
        }
        return [.. rows.Select(row => Write(row.Node, row.ByWave))];
    }

    /// <summary>Each from its vertex to its holder. All go back together, a step in each round.</summary>
    private async Task<Dictionary<Arrival, List<NodeId>>> RoutesAsync(Arrival[] arrivals)
    {
        var routes = arrivals.ToDictionary(arrival => arrival, arrival => new List<NodeId> { arrival.Vertex });
        var unfinished = routes.Select(route => (Head: route.Key, Route: route.Value));
        while (true)
        {
            var byWorker = unfinished.Where(route => route.Head.Distance > 0).ToLookup(route => team.WorkerOf(route.Head.From));
            if (byWorker.Count == 0) return routes;

            var replies = await team.AskEachAsync(
                worker => new ListArrivals([.. byWorker[worker].Select(route => route.Head.Previous)]));
            unfinished = [.. replies.SelectMany((reply, worker) =>
                Packing.Unpack<Arrival>(reply.Packed).ToArray().Zip(byWorker[worker].Select(route => route.Route)))];
            foreach (var (head, route) in unfinished) route.Add(head.Vertex);
        }
    }
}
