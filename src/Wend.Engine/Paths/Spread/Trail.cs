using System.Buffers;
using Wend.Engine.Values;
using Wend.Graph.Collections;

namespace Wend.Engine.Paths.Spread;

/// <summary>A route on its way back from its end, which gathers the ids of its nodes from their workers.</summary>
/// <param name="At">How far back it has come.</param>
/// <param name="Key">Its row's position in the answer.</param>
/// <param name="Opening">Its row as far as the route.</param>
/// <param name="NodesBack">As JSON, last first.</param>
/// <param name="StepsBack">As JSON, last first.</param>
internal sealed record Trail(Marked At, byte[] Key, byte[] Opening, List<byte[]> NodesBack, List<byte[]> StepsBack)
{
    public static Trail Take(ref ReadOnlyMemory<byte> input) => new(
        Packing.Take<Marked>(ref input),
        Packing.TakeField(ref input).ToArray(),
        Packing.TakeField(ref input).ToArray(),
        TakeList(ref input),
        TakeList(ref input));

    public void WriteTo(ArrayBufferWriter<byte> output)
    {
        output.Put(At);
        output.WriteField(Key);
        output.WriteField(Opening);
        foreach (var list in (List<byte[]>[])[NodesBack, StepsBack])
        {
            output.Put(list.Count);
            foreach (var item in list) output.WriteField(item);
        }
    }

    public void WriteRow(ArrayBufferWriter<byte> output)
    {
        output.Write(Opening);
        output.Write(",\"via\":"u8);
        output.WriteList(Enumerable.Reverse(NodesBack), node => output.Write(node));
        output.Write(",\"steps\":"u8);
        output.WriteList(Enumerable.Reverse(StepsBack), step => output.Write(step));
        output.Write("}"u8);
    }

    private static List<byte[]> TakeList(ref ReadOnlyMemory<byte> input)
    {
        List<byte[]> list = [];
        for (var count = Packing.Take<int>(ref input); count > 0; count--) list.Add(Packing.TakeField(ref input).ToArray());
        return list;
    }
}
