using System.Buffers;
using System.Text;
using Wend.Graph.Documents;

namespace Wend.Engine.Values;

/// <summary>
/// Writes values as JSON. A label that an object has more than once becomes an array, as it would be read back.
/// </summary>
internal static class RowJson
{
    private const int MostComparedInPairs = 8;

    public static string Of(Value value)
    {
        var json = new ArrayBufferWriter<byte>();
        Write(value, json);
        return Encoding.UTF8.GetString(json.WrittenSpan);
    }

    private static void Write(Member[] members, ArrayBufferWriter<byte> output)
    {
        output.Write("{"u8);
        if (ArePlain(members))
        {
            for (var at = 0; at < members.Length; at++)
            {
                WriteLabel(members[at].Label, at, output);
                Write(members[at].Value!, output);
            }
        }
        else
        {
            foreach (var (at, same) in members.GroupBy(member => member.Label).Index())
            {
                WriteLabel(same.Key, at, output);
                WriteValues([.. same], output);
            }
        }
        output.Write("}"u8);
    }

    private static bool ArePlain(Member[] members)
    {
        for (var at = 0; at < members.Length; at++)
        {
            if (at == MostComparedInPairs || members[at].IsInList) return false;
            for (var earlier = 0; earlier < at; earlier++)
            {
                if (members[earlier].Label == members[at].Label) return false;
            }
        }
        return true;
    }

    private static void WriteLabel(string label, int at, ArrayBufferWriter<byte> output)
    {
        LargeValues.CheckGrowing(2L * output.WrittenCount);
        if (at > 0) output.Write(","u8);
        output.WriteString(label);
        output.Write(":"u8);
    }

    private static void WriteValues(Member[] same, ArrayBufferWriter<byte> output)
    {
        var isList = same is not [{ IsInList: false }];
        if (isList) output.Write("["u8);
        foreach (var (at, value) in same.Select(member => member.Value).OfType<Value>().Index())
        {
            if (at > 0) output.Write(","u8);
            Write(value, output);
        }
        if (isList) output.Write("]"u8);
    }

    public static void Write(Value value, ArrayBufferWriter<byte> output)
    {
        // A row can hold one large value many times, and its buffer doubles.
        LargeValues.CheckGrowing(2L * output.WrittenCount);
        switch (value)
        {
            case Made made: Write(made.Members, output); break;
            case Copied copied: Encoding.UTF8.GetBytes(copied.Json, output); break;
            case NodeValue { ShowsText: false } nodeValue: output.WriteString(nodeValue.Id); break;
            case { Kind: NodeKind.Array, Text: { } json }: Encoding.UTF8.GetBytes(json, output); break;
            default: output.WriteScalar(value.Kind, value.Text!); break;
        }
    }
}
