using System.Buffers;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Segments;

namespace Wend.Cluster.Journal.Segments;

/// <summary>A segment's blob, and the ways from it to the cache.</summary>
internal sealed class DurableCopy(SegmentCache cache, int site, SegmentName name) : IDurableCopy
{
    private const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;

    private byte[]? _inHeap;

    public bool IsCacheCutShort =>
        _inHeap is null && new FileInfo(CachePath) is { Exists: true } file && file.Length < name.Length;

    private string CachePath => cache.PathOf(site, name.Key);

    public Region MapCache()
    {
        FetchUnlessCached();
        using var file = File.OpenHandle(CachePath, FileMode.Open, FileAccess.Read, Shared);
        return Region.Map(file);
    }

    public Region ReadIntoHeap()
    {
        _inHeap = new byte[name.Length];
        CopyTo(new MemoryStream(_inHeap));
        return new Region(_inHeap, 0);
    }

    public void FetchUnlessCached()
    {
        if (new FileInfo(CachePath) is { Exists: true } cached && cached.Length == name.Length) return;
        using var file = cache.NewPartialFile();
        try
        {
            CopyTo(file);
            File.Move(file.Name, CachePath, overwrite: true);
        }
        finally
        {
            SegmentCache.TryDelete(file.Name);
        }
    }

    public bool IsWhole()
    {
        var check = new Check(name);
        return TryCopyTo(check) && check.IsPassed;
    }

    // In place, since the file is mapped. Blocks that have been read get the very bytes that they have.
    public void RepairCache()
    {
        if (!IsWhole()) return;
        try
        {
            using Stream cached = _inHeap is null
                ? new FileStream(CachePath, FileMode.Open, FileAccess.Write, Shared)
                : new MemoryStream(_inHeap);
            CopyTo(cached);
        }
        catch (Exception error) when (SegmentCache.IsFileFailure(error))
        {
            throw Segment.Damaged(name.Key, $"is damaged in {cache.Folder}, and cannot be written there again: {error.Message}");
        }
    }

    private void CopyTo(Stream output)
    {
        if (!TryCopyTo(output)) throw Segment.Damaged(name.Key, "is damaged, cut short or missing in the database");
    }

    private bool TryCopyTo(Stream output)
    {
        using var packed = new PayloadReader(cache.Blobs, new Payload([], name.Key, PayloadReader.UnknownLength));
        return PackedSegment.TryUnpack(packed, name.Length, output);
    }

    /// <summary>Takes a segment a block at a time, and makes its table of checksums again.</summary>
    private sealed class Check(SegmentName name) : WriteOnlyStream
    {
        private readonly long _bodyLength = Segment.BodyLengthOf(name.Length);
        private readonly ArrayBufferWriter<byte> _checksums = new();
        private readonly ArrayBufferWriter<byte> _tail = new();
        private long _length;

        public bool IsPassed =>
            Checksum.Of(_tail.WrittenSpan) == name.Checksum && _tail.WrittenSpan.StartsWith(_checksums.WrittenSpan);

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            var inBody = (int)Math.Clamp(_bodyLength - _length, 0, buffer.Length);
            if (inBody > 0) _checksums.Put(Checksum.Of(buffer[..inBody]));
            _tail.Write(buffer[inBody..]);
            _length += buffer.Length;
        }
    }
}
