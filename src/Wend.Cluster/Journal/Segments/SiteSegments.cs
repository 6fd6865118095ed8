using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Segments;

namespace Wend.Cluster.Journal.Segments;

/// <summary>One site's segments in a <see cref="SegmentCache"/>, as one write or one snapshot sees them.</summary>
internal sealed class SiteSegments(SegmentCache cache, int site, long transaction) : ISegmentStore
{
    private readonly List<string> _created = [];

    public ISegmentSink Create()
    {
        var blob = cache.NewBlob(site, transaction);
        _created.Add(blob.Key);
        return new Sink(cache, blob);
    }

    /// <summary>
    /// If the disk takes no file, it holds the bytes in the heap: a full disk should not keep anyone from reading.
    /// </summary>
    public Segment Open(SegmentName name)
    {
        var copy = new DurableCopy(cache, site, name);
        try
        {
            if (cache.Folder is not null) return new Segment(name, copy.MapCache(), copy);
        }
        catch (Exception error) when (SegmentCache.IsFileFailure(error))
        {
            if (name.Length > Math.Min(Array.MaxLength, ProcessHeap.Limit / 4)) throw cache.CannotWrite(error);
        }
        return new Segment(name, copy.ReadIntoHeap(), copy);
    }

    /// <summary>Makes sure that the cache has a segment.</summary>
    public void Fetch(SegmentName name)
    {
        try
        {
            if (cache.Folder is not null) new DurableCopy(cache, site, name).FetchUnlessCached();
        }
        catch (Exception error) when (SegmentCache.IsFileFailure(error))
        {
            throw cache.CannotWrite(error);
        }
    }

    /// <summary>
    /// Deletes what was created here, which no journal may have been told of. So a full disk gets its room back.
    /// </summary>
    public void Abandon()
    {
        if (cache.Folder is not null) _created.ForEach(key => SegmentCache.TryDelete(cache.PathOf(site, key)));
        try
        {
            cache.Blobs.Delete(_created);
        }
        catch (ProblemException)
        {
            // The site sweeps them up later.
        }
    }

    /// <summary>Writes the file and the blob side by side.</summary>
    private sealed class Sink : ISegmentSink
    {
        private readonly SegmentCache _cache;
        private readonly BlobInfo _blob;
        private readonly PayloadWriter _payload;
        private readonly PackedSegment _packed;
        private FileStream? _file;

        public Sink(SegmentCache cache, BlobInfo blob)
        {
            (_cache, _blob) = (cache, blob);
            _payload = new PayloadWriter(cache.Blobs, blob, mayBeInline: false);
            _packed = new PackedSegment(_payload);
        }

        public void Write(ReadOnlySpan<byte> bytes)
        {
            try
            {
                if (_cache.Folder is not null) (_file ??= _cache.NewPartialFile()).Write(bytes);
            }
            catch (Exception error) when (SegmentCache.IsFileFailure(error))
            {
                throw _cache.CannotWrite(error);
            }
            _packed.Write(bytes);
        }

        public string Complete()
        {
            _packed.Finish();
            _payload.Finish();
            try
            {
                if (_file is not null) File.Move(_file.Name, _cache.PathOf(_blob.Site, _blob.Key));
            }
            catch (Exception error) when (SegmentCache.IsFileFailure(error))
            {
                throw _cache.CannotWrite(error);
            }
            return _blob.Key;
        }

        public void Dispose()
        {
            _packed.Dispose();
            _payload.Dispose();
            _file?.Dispose();
            if (_file is not null) SegmentCache.TryDelete(_file.Name);
        }
    }
}
