using Wend.Graph.Segments;

namespace Wend.Cluster.Journal.Segments;

/// <summary>
/// Segments that only this process needs, and can make again. Each is a mapped file with no name, which goes when its last column
/// does. For one thread at a time.
/// </summary>
internal sealed class ScratchSegments(SegmentCache cache) : ISegmentStore
{
    private readonly Dictionary<string, Region> _mapped = [];

    public ISegmentSink Create() => new Sink(cache, _mapped);

    public Segment Open(SegmentName name) => new(name, _mapped[name.Key], durable: null);

    private sealed class Sink(SegmentCache cache, Dictionary<string, Region> mapped) : ISegmentSink
    {
        private FileStream? _file;

        public void Write(ReadOnlySpan<byte> bytes)
        {
            try
            {
                (_file ??= cache.NewPartialFile()).Write(bytes);
            }
            catch (Exception error) when (SegmentCache.IsFileFailure(error))
            {
                throw cache.CannotWrite(error);
            }
        }

        public string Complete()
        {
            mapped[_file!.Name] = Region.Map(_file.SafeFileHandle);
            return _file.Name;
        }

        public void Dispose()
        {
            _file?.Dispose();
            if (_file is not null) SegmentCache.TryDelete(_file.Name);
        }
    }
}
