using System.Buffers;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Engine.Values;

/// <summary>Lists of values as bytes, which mean the same on every worker. Lists that are alike get the same bytes.</summary>
internal static class ValueCodec
{
    private enum Form : byte
    {
        Absent,
        Scalar,
        NodeValue,
        Made,
        Copied,
        Several,
        Encoded,
    }

    public static void Write(Value[] list, ArrayBufferWriter<byte> output)
    {
        output.WriteCount(list.Length);
        foreach (var value in list) Write(value, output);
    }

    public static Value[] Take(ref ReadOnlyMemory<byte> input)
    {
        var list = new Value[Packing.TakeCount(ref input)];
        for (var at = 0; at < list.Length; at++) list[at] = TakeValue(ref input)!;
        return list;
    }

    private static void Write(Value? value, ArrayBufferWriter<byte> output)
    {
        // A list can hold one large value many times, and its buffer doubles.
        LargeValues.CheckGrowing(2L * output.WrittenCount);
        output.Put(value switch
        {
            null => Form.Absent,
            NodeValue => Form.NodeValue,
            Made => Form.Made,
            Copied => Form.Copied,
            Several => Form.Several,
            Encoded => Form.Encoded,
            _ => Form.Scalar,
        });
        switch (value)
        {
            case Made made: WriteMade(made, output); break;
            case Copied copied:
                output.WriteText(copied.Json);
                output.WriteText(copied.Label);
                break;
            case Several several:
                output.WriteCount(several.Parts.Length);
                foreach (var part in several.Parts) Write(part, output);
                break;
            case Encoded encoded: output.WriteCounted(encoded.Bytes); break;
            case not null:
                output.Put((value.Kind, value.Type));
                output.WriteText(value.Text);
                if (value is NodeValue nodeValue) WriteRest(nodeValue, output);
                break;
        }
    }

    private static Value? TakeValue(ref ReadOnlyMemory<byte> input)
    {
        Budget.Checkpoint();
        var form = Packing.Take<Form>(ref input);
        switch (form)
        {
            case Form.Absent: return null;
            case Form.Made: return TakeMade(ref input);
            case Form.Copied: return new Copied(Packing.TakeText(ref input)!, Packing.TakeText(ref input));
            case Form.Encoded: return new Encoded(Packing.TakeCounted(ref input).ToArray());
            case Form.Several:
                var parts = new Value[Packing.TakeCount(ref input)][];
                for (var at = 0; at < parts.Length; at++) parts[at] = Take(ref input);
                return new Several(parts);
            default:
                var (kind, type) = Packing.Take<(NodeKind, LiteralType)>(ref input);
                var text = Packing.TakeText(ref input);
                return form == Form.NodeValue ? TakeCell(kind, type, text, ref input) : new Value(kind, text) { Type = type };
        }
    }

    private static void WriteRest(NodeValue nodeValue, ArrayBufferWriter<byte> output)
    {
        output.Put(nodeValue.Node);
        output.WriteCounted(nodeValue.Place);
        output.Put((nodeValue.ShowsText, nodeValue.Details is not null));
        if (nodeValue.Details is not var (id, label, position, copy)) return;

        output.WriteText(id);
        output.WriteText(label);
        output.WriteCount(position);
        output.WriteText(copy);
    }

    private static NodeValue TakeCell(NodeKind kind, LiteralType type, string? text, ref ReadOnlyMemory<byte> input)
    {
        var (node, place) = (Packing.Take<NodeId>(ref input), Packing.TakeCounted(ref input));
        var (showsText, hasDetails) = Packing.Take<(bool, bool)>(ref input);
        var details = hasDetails
            ? new NodeDetails(
                Id: Packing.TakeText(ref input),
                Label: Packing.TakeText(ref input),
                Position: Packing.TakeCount(ref input),
                Copy: Packing.TakeText(ref input))
            : null;
        return new NodeValue(node, place, kind, text) { Type = type, ShowsText = showsText, Details = details };
    }

    private static void WriteMade(Made made, ArrayBufferWriter<byte> output)
    {
        output.WriteCount(made.Members.Length);
        foreach (var (label, value, isInList) in made.Members)
        {
            output.WriteText(label);
            Write(value, output);
            output.Put(isInList);
        }
        output.WriteText(made.Key);
    }

    private static Made TakeMade(ref ReadOnlyMemory<byte> input)
    {
        var members = new Member[Packing.TakeCount(ref input)];
        for (var at = 0; at < members.Length; at++)
        {
            members[at] = new Member(Packing.TakeText(ref input)!, TakeValue(ref input), Packing.Take<bool>(ref input));
        }
        return new Made(members, Packing.TakeText(ref input));
    }
}
