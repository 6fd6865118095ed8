using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Paths.Nodes;

/// <summary>
/// An order of all nodes that does not depend on the sites: documents by name, each in order, and then graph nodes by name.
/// </summary>
internal static class NodeOrder
{
    /// <summary>A graph node, or the document that a node is in.</summary>
    public static NodeId PlaceOf(NodeId node) => node.IsGraphNode ? node : NodeId.InDocument(node.Source, 0);

    public static byte[] KeyOfPlace(NodeId place, ReadOnlySpan<byte> name) =>
        place.IsGraphNode ? [.. AnswerRows.AfterAllNames, .. name] : name.ToArray();

    /// <summary>For a coordinator, a sort key for each of some nodes.</summary>
    public static async Task<Func<NodeId, long>> AmongAsync(IEnumerable<NodeId> nodes, WorkerTeam team)
    {
        var names = await NodeDescriptions.FetchAsync(team, nodes.Select(PlaceOf), Description.Name);
        var ranks = names.OrderBy(name => KeyOfPlace(name.Key, name.Value.First.Span), Utf8Text.Order).Index()
            .ToDictionary(name => name.Item.Key, name => (long)name.Index << 32);
        return node => ranks[PlaceOf(node)] + node.Index;
    }
}
