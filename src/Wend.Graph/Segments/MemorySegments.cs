using System.Collections.Concurrent;

namespace Wend.Graph.Segments;

/// <summary>Keeps segments in the heap, for what is not stored.</summary>
internal sealed class MemorySegments(int expectedBytes = 0) : ISegmentStore
{
    private readonly ConcurrentDictionary<string, byte[]> _byKey = [];

    public ISegmentSink Create() => new Sink(_byKey, expectedBytes);

    public Segment Open(SegmentName name) => new(name, new Region(BytesOf(name), 0), durable: null);

    /// <summary>There may be more than it has.</summary>
    public byte[] BytesOf(SegmentName name) => _byKey[name.Key];

    private sealed class Sink(ConcurrentDictionary<string, byte[]> byKey, int expectedBytes) : ISegmentSink
    {
        private readonly MemoryStream _bytes = new(expectedBytes);

        public void Write(ReadOnlySpan<byte> bytes) => _bytes.Write(bytes);

        public string Complete()
        {
            var key = Guid.NewGuid().ToString("N");
            byKey[key] = _bytes.GetBuffer();
            return key;
        }

        public void Dispose() => _bytes.Dispose();
    }
}
