using System.Buffers;
using Microsoft.Win32.SafeHandles;
using Wend.Formats.Text;

namespace Wend.Server;

/// <summary>
/// Holds uploads until they are parsed: in memory while they are small, and beyond that in one temporary file.
/// Parsers can then block and run in parallel, and a slow client holds no thread and no transaction.
/// </summary>
internal sealed class Spool : IDisposable
{
    private const int MostInMemory = 8 << 20;

    private SafeFileHandle? _file;
    private long _fileLength;
    private long _inMemory;

    /// <summary>Takes a stream to its end, and returns the way to read it again.</summary>
    public async Task<Func<Stream>> AddAsync(Stream upload, CancellationToken cancellation)
    {
        var (held, start) = (new ArrayBufferWriter<byte>(), _fileLength);
        for (int count; (count = await upload.ReadAsync(held.GetMemory(held.WrittenCount == 0 ? 1024 : 16 * 1024), cancellation))
            > 0;)
        {
            held.Advance(count);
            if (_inMemory + held.WrittenCount > MostInMemory) Spill(held);
        }
        if (_fileLength == start)
        {
            var bytes = held.WrittenSpan.ToArray();
            _inMemory += bytes.Length;
            return () => new MemoryStream(bytes, writable: false);
        }
        Spill(held);
        var length = _fileLength - start;
        return () => new Slice(_file!, start, length);
    }

    public void Dispose() => _file?.Dispose();

    private void Spill(ArrayBufferWriter<byte> held)
    {
        if (_file is null)
        {
            // Unlinked at once where that is possible, so that not even a crash leaves it behind.
            var path = Path.GetTempFileName();
            _file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
            File.Delete(path);
        }
        RandomAccess.Write(_file, held.WrittenSpan, _fileLength);
        _fileLength += held.WrittenCount;
        held.ResetWrittenCount();
    }

    private sealed class Slice(SafeFileHandle file, long start, long length) : ReadOnlyStream
    {
        private long _done;

        public override long? KnownLength => length;

        public override int Read(Span<byte> buffer)
        {
            var count = RandomAccess.Read(file, buffer[..(int)Math.Min(buffer.Length, length - _done)], start + _done);
            _done += count;
            return count;
        }
    }
}
