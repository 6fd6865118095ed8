using Wend.Formats.Text;

namespace Wend.Formats.Files;

/// <summary>A file that is opened only if it is read, and that reports how far it has been.</summary>
internal sealed class LazyFile(SourceFile file, Action<long>? progress) : ReadOnlyStream
{
    private Stream? _stream;
    private long _unreported = file.Length;

    public override long? KnownLength => file.Length;

    public override int Read(Span<byte> buffer)
    {
        // In a folder, what has no length may be a pipe or a device, which would never end.
        if (file is { Length: 0, Origin.MayBeBare: true }) return 0;
        if (_stream is null && file is { Length: 0, Content: null } && !file.TryClaim())
        {
            throw new IOException("the write had to be repeated, and a pipe can be read only once");
        }
        _stream ??= file.Content?.Invoke()
            ?? new FileStream(file.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        var count = _stream.Read(buffer);
        Report(Math.Min(count, _unreported));
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        Report(_unreported);
        _stream?.Dispose();
        base.Dispose(disposing);
    }

    private void Report(long count)
    {
        _unreported -= count;
        progress?.Invoke(count);
    }
}
