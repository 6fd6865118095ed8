using System.Runtime.CompilerServices;
using Wend.Graph.Collections;

namespace Wend.Graph.Segments;

/// <summary>Some items in a segment.</summary>
/// <param name="Start">The offset of their first byte.</param>
/// <param name="Count">Their number.</param>
internal readonly record struct Extent(long Start, int Count);

internal enum SegmentHealth
{
    Whole,

    /// <summary>The cache was damaged, and has been fetched again.</summary>
    Repaired,

    /// <summary>The durable copy is damaged or missing.</summary>
    Damaged,
}

/// <summary>
/// One immutable file of columns, which is searched as it lies. Its <b>body</b> ends with its <b>contents</b>: a record that says
/// where the columns are. Its <b>tail</b> has a checksum for each block of the body, and then the offset of the contents.
/// </summary>
/// <remarks>
/// Invariant: no byte is handed out before its block has matched its checksum. Blocks are checked when they are first read, so
/// opening costs the same for any size. Numbers are little-endian, as on every platform that Wend runs on.
/// </remarks>
internal sealed class Segment
{
    public const int BlockBits = 16;
    public const int BlockLength = 1 << BlockBits;

    private readonly Region _region;
    private readonly IDurableCopy? _durable;
    private readonly long _bodyLength;
    private readonly long _contentsStart;
    private readonly ulong[] _checksums;
    private readonly bool[] _isChecked;
    private readonly Lock _repairing = new();

    /// <param name="name">What the bytes should be.</param>
    /// <param name="region">As many bytes as the name says.</param>
    /// <param name="durable">Null if there is no other copy.</param>
    public Segment(SegmentName name, Region region, IDurableCopy? durable)
    {
        (Name, _region, _durable, _bodyLength) = (name, region, durable, BodyLengthOf(name.Length));
        Require(HasItsTail);
        _contentsStart = region.ColumnAt<long>(name.Length - sizeof(long), 1)[0];
        _checksums = region.ColumnAt<ulong>(_bodyLength, BlockCountOf(_bodyLength)).Span.ToArray();
        _isChecked = new bool[_checksums.Length];
    }

    public SegmentName Name { get; }

    public RecordReader Contents => RecordAt(new Extent(_contentsStart, (int)(_bodyLength - _contentsStart)));

    public static int BlockCountOf(long bodyLength) => (int)((bodyLength + BlockLength - 1) >> BlockBits);

    /// <summary>It follows from the whole length, since each block brings one checksum.</summary>
    public static long BodyLengthOf(long length)
    {
        const int LengthPerBlock = BlockLength + sizeof(ulong);
        var withChecksums = length - sizeof(long);
        return withChecksums - (sizeof(ulong) * ((withChecksums + LengthPerBlock - 1) / LengthPerBlock));
    }

    public static ProblemException Damaged(string key, string how) => ProblemException.Unavailable(
        $"the segment {key} {how}; restore a backup, or see 'Damage' in the manual's page on storage");

    /// <summary>Checks all its blocks now.</summary>
    public Column<T> Read<T>(Extent extent)
        where T : unmanaged
    {
        Check(extent.Start, (long)extent.Count * Unsafe.SizeOf<T>());
        return _region.ColumnAt<T>(extent.Start, extent.Count);
    }

    /// <summary>For a large column of which little may be read.</summary>
    public SparseColumn<T> ReadSparsely<T>(Extent extent)
        where T : unmanaged => new(this, extent.Start, _region.ColumnAt<T>(extent.Start, extent.Count));

    public RecordReader RecordAt(Extent bytes) => new(Read<byte>(bytes).Span);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Check(long start, long length)
    {
        for (var block = start >> BlockBits; block << BlockBits < start + length; block++)
        {
            if (!_isChecked[block]) CheckBlock((int)block);
        }
    }

    /// <summary>Reads every byte again, also of blocks that have been checked, and repairs nothing.</summary>
    public bool IsWhole() => HasItsTail() && Enumerable.Range(0, _checksums.Length).All(Matches);

    /// <summary>Reads both copies whole, and repairs the cache if it can.</summary>
    public SegmentHealth Verify()
    {
        bool IsCacheWhole() => _durable?.IsCacheCutShort != true && IsWhole();
        if (_durable?.IsWhole() == false) return SegmentHealth.Damaged;
        if (IsCacheWhole()) return SegmentHealth.Whole;
        Require(IsCacheWhole);
        return SegmentHealth.Repaired;
    }

    private void CheckBlock(int block)
    {
        Require(() => Matches(block));
        _isChecked[block] = true;
    }

    private bool Matches(int block)
    {
        var start = (long)block << BlockBits;
        var bytes = _region.ColumnAt<byte>(start, (int)Math.Min(BlockLength, _bodyLength - start));
        return Checksum.Of(bytes.Span) == _checksums[block];
    }

    private bool HasItsTail() =>
        Checksum.Of(_region.ColumnAt<byte>(_bodyLength, (int)(Name.Length - _bodyLength)).Span) == Name.Checksum;

    private void Require(Func<bool> isRight)
    {
        if (isRight()) return;
        lock (_repairing)
        {
            if (!isRight()) _durable?.RepairCache();
            if (!isRight()) throw Damaged(Name.Key, "is damaged");
        }
    }
}
