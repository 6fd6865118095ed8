namespace Wend.Graph.Changes;

/// <summary>Names in UTF-8, end to end.</summary>
internal sealed record NameList(byte[] Bytes, int[] Ends)
{
    public static NameList Empty { get; } = new([], []);

    public int Count => Ends.Length;

    public ReadOnlySpan<byte> this[int number] => Bytes.AsSpan((number == 0 ? 0 : Ends[number - 1])..Ends[number]);

    public static NameList Of(NameTable table, IEnumerable<int> numbers)
    {
        List<byte> bytes = [];
        List<int> ends = [];
        foreach (var number in numbers)
        {
            bytes.AddRange(table[number]);
            ends.Add(bytes.Count);
        }
        return new([.. bytes], [.. ends]);
    }
}

/// <summary>Source names and graph node names, each distinct and all owned by one site.</summary>
internal sealed record NameBatch(NameList Sources, NameList Nodes)
{
    public int Count => Sources.Count + Nodes.Count;
}

/// <summary>The ids for a <see cref="NameBatch"/>, in its order.</summary>
internal sealed record IdBatch(int[] Sources, int[] Nodes);
