namespace Wend.Graph.Changes;

/// <summary>Names in UTF-8, end to end.</summary>
internal sealed record NameList(byte[] Bytes, int[] Ends)
{
    public static NameList Empty { get; } = new([], []);

    public int Count => Ends.Length;

    public ReadOnlySpan<byte> this[int number] => Bytes.AsSpan((number == 0 ? 0 : Ends[number - 1])..Ends[number]);

    public static NameList Of(NameTable table, ReadOnlySpan<int> numbers)
    {
        var (ends, length) = (new int[numbers.Length], 0);
        for (var at = 0; at < ends.Length; at++) ends[at] = length += table[numbers[at]].Length;
        var bytes = new byte[length];
        for (var at = 0; at < ends.Length; at++) table[numbers[at]].CopyTo(bytes.AsSpan(at == 0 ? 0 : ends[at - 1]));
        return new(bytes, ends);
    }
}

/// <summary>Source names and graph node names, each distinct and all owned by one site.</summary>
internal sealed record NameBatch(NameList Sources, NameList Nodes)
{
    public int Count => Sources.Count + Nodes.Count;
}

/// <summary>The ids for a <see cref="NameBatch"/>, in its order.</summary>
internal sealed record IdBatch(int[] Sources, int[] Nodes);
