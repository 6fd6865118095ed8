using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Engine.Paths.Nodes;

/// <summary>Asks for two fields about each node.</summary>
internal sealed record Describe(byte[] Nodes, Description Wanted) : WorkRequest<Fields>
{
    public override long Size => Nodes.Length;
}

internal enum Description
{
    /// <summary>Its id, and its value or nothing, as JSON.</summary>
    Json,

    /// <summary>A graph node's name, or else its source's, and nothing.</summary>
    Name,

    /// <summary>If it has text, its <see cref="LiteralType"/> and the text.</summary>
    Text,
}

/// <summary>Lets a coordinator learn about nodes that it knows only by id.</summary>
internal static class NodeDescriptions
{
    private const int NodesPerExchange = 4096;

    public static async Task<Dictionary<NodeId, (ReadOnlyMemory<byte> First, ReadOnlyMemory<byte> Second)>> FetchAsync(
        WorkerTeam team, IEnumerable<NodeId> nodes, Description wanted)
    {
        Dictionary<NodeId, (ReadOnlyMemory<byte>, ReadOnlyMemory<byte>)> described = [];

        // Sorted, so that a worker deals with one document at a time.
        foreach (var chunk in nodes.Distinct().OrderBy(node => node.Bits).Chunk(NodesPerExchange))
        {
            var shares = team.Distribute(chunk, node => node);
            var replies = await team.AskEachAsync<Fields>(
                worker => shares[worker].Length > 0 ? new Describe(shares[worker], wanted) : null);
            foreach (var (share, reply) in shares.Where(share => share.Length > 0).Zip(replies))
            {
                ReadOnlyMemory<byte> fields = reply.Packed;
                foreach (var node in Packing.Unpack<NodeId>(share))
                {
                    described[node] = (Packing.TakeField(ref fields), Packing.TakeField(ref fields));
                }
            }
        }
        return described;
    }
}
