namespace Wend.Graph.Segments;

/// <summary>Which segment is meant, and how to know it.</summary>
/// <param name="Key">Unique, and never used again.</param>
/// <param name="Length">Its bytes.</param>
/// <param name="Checksum">Of its tail, and so of all of it.</param>
internal sealed record SegmentName(string Key, long Length, ulong Checksum);

/// <summary>Where segments are kept. Calls block, and a failure is a <see cref="ProblemException"/>.</summary>
internal interface ISegmentStore
{
    ISegmentSink Create();

    Segment Open(SegmentName name);
}

/// <summary>The durable copy of a segment, of which the bytes in memory are a cache.</summary>
internal interface IDurableCopy
{
    /// <summary>Whether the cache has lost its end, which must not be read.</summary>
    bool IsCacheCutShort { get; }

    /// <summary>Reads all of it.</summary>
    bool IsWhole();

    /// <summary>Writes it over the cache, if it is whole.</summary>
    void RepairCache();
}

/// <summary>Takes the bytes of one new segment. If it is disposed before it is complete, it leaves nothing in use.</summary>
internal interface ISegmentSink : IDisposable
{
    void Write(ReadOnlySpan<byte> bytes);

    /// <summary>Makes the bytes durable, and returns their key.</summary>
    string Complete();
}
