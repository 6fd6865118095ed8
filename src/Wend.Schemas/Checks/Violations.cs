using System.Buffers;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Schemas.Checks;

/// <summary>The rows of every check.</summary>
internal static class Violations
{
    public static string[] Columns { get; } = ["source", "node", "line", "reason"];

    /// <summary>In document order, and each once, since a view's rows are a set.</summary>
    public static IEnumerable<Action<IBufferWriter<byte>>> RowsOf(
        int source, IEnumerable<Fault> faults, NodeDescriber describer) =>
        faults.Distinct().OrderBy(fault => fault.Node)
            .Select(fault => RowOf(NodeId.InDocument(source, fault.Node), fault.Reason, describer));

    public static Action<IBufferWriter<byte>> RowOf(NodeId node, string reason, NodeDescriber describer) =>
        RowOf(node, describer, [("reason", reason)]);

    /// <summary>A node's location, and then those of some members that have a text.</summary>
    public static Action<IBufferWriter<byte>> RowOf(
        NodeId node, NodeDescriber describer, (string Name, string? Text)[] members) => row =>
    {
        row.Write("{"u8);
        describer.WriteLocation(node, row);
        foreach (var (name, text) in members)
        {
            if (text is null) continue;
            row.Write(","u8);
            row.WriteString(name);
            row.Write(":"u8);
            row.WriteString(text);
        }
        row.Write("}"u8);
    };

    /// <summary>A row of one member.</summary>
    public static ReadOnlyMemory<byte> Plain(string member, string text)
    {
        var row = new ArrayBufferWriter<byte>();
        row.WriteObject([(member, () => row.WriteString(text))]);
        return row.WrittenMemory;
    }
}
