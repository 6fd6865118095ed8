using System.Buffers;
using Microsoft.Win32.SafeHandles;
using Wend.Formats.Text;

namespace Wend.Formats.Files;

/// <summary>Bytes that can be read again, from any thread.</summary>
internal sealed record Spooled(Func<Stream> Open, long Length);

/// <summary>
/// Holds streams until they are parsed: in memory while they are small, and beyond that in one temporary file.
/// Parsers can then block and run in parallel, and a slow client holds no thread and no transaction.
/// </summary>
internal sealed class Spool(int mostInMemory = 8 << 20) : IDisposable
{
    private const int BlockLength = 16 << 10;

    private readonly ArrayBufferWriter<byte> _held = new();
    private SafeFileHandle? _file;
    private long _fileLength;
    private long _inMemory;

    /// <summary>Takes a stream to its end.</summary>
    public async Task<Spooled> AddAsync(Stream upload, CancellationToken cancellation)
    {
        var start = Begin();
        for (int count; (count = await upload.ReadAsync(_held.GetMemory(BlockLength), cancellation)) > 0;) Advance(count);
        return Finish(start);
    }

    /// <summary>Takes a stream to its end, or until it is longer than <paramref name="mostBytes"/>.</summary>
    public Spooled Add(Stream content, long mostBytes)
    {
        var start = Begin();
        for (int count; mostBytes >= 0 && (count = content.Read(_held.GetSpan(BlockLength))) > 0; mostBytes -= count)
        {
            Advance(count);
        }
        return Finish(start);
    }

    public Spooled Add(ReadOnlySpan<byte> content)
    {
        var start = Begin();
        content.CopyTo(_held.GetSpan(content.Length));
        Advance(content.Length);
        return Finish(start);
    }

    public void Dispose() => _file?.Dispose();

    private long Begin()
    {
        _held.ResetWrittenCount();
        return _fileLength;
    }

    private void Advance(int count)
    {
        _held.Advance(count);
        if (_inMemory + _held.WrittenCount > mostInMemory) Spill();
    }

    private Spooled Finish(long start)
    {
        if (_fileLength == start)
        {
            var bytes = _held.WrittenSpan.ToArray();
            _inMemory += bytes.Length;
            return new(() => new MemoryStream(bytes, writable: false), bytes.Length);
        }

        Spill();
        var length = _fileLength - start;
        return new(() => new Slice(_file!, start, length), length);
    }

    private void Spill()
    {
        if (_file is null)
        {
            // Unlinked at once where that is possible, so that not even a crash leaves it behind.
            var path = Path.GetTempFileName();
            _file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
            File.Delete(path);
        }

        RandomAccess.Write(_file, _held.WrittenSpan, _fileLength);
        _fileLength += _held.WrittenCount;
        _held.ResetWrittenCount();
    }

    private sealed class Slice(SafeFileHandle file, long start, long length) : ReadOnlyStream
    {
        public override bool CanSeek => true;

        public override long Length => length;

        public override long Position { get; set; }

        public override long Seek(long offset, SeekOrigin origin) =>
            Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => length };

        public override int Read(Span<byte> buffer)
        {
            var count = RandomAccess.Read(file, buffer[..(int)Math.Clamp(length - Position, 0, buffer.Length)], start + Position);
            Position += count;
            return count;
        }
    }
}
