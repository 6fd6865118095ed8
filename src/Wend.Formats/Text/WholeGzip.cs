using System.IO.Compression;

namespace Wend.Formats.Text;

/// <summary>
/// Unpacks gzip, and throws <see cref="InvalidDataException"/> if it is cut short. GZipStream does so only under a switch that a
/// process reads once, perhaps before Wend can set it. But it stops at a stray byte after whole data, and otherwise takes that
/// byte for more data. So one is added here, to see which it does.
/// </summary>
internal sealed class WholeGzip : ReadOnlyStream
{
    private readonly WithStrayByte _packed;
    private readonly GZipStream _gzip;

    public WholeGzip(Stream packed)
    {
        _packed = new WithStrayByte(packed);
        _gzip = new GZipStream(_packed, CompressionMode.Decompress);
    }

    public override int Read(Span<byte> buffer)
    {
        var count = _gzip.Read(buffer);
        return count > 0 && _packed.HasEnded ? throw new InvalidDataException() : count;
    }

    protected override void Dispose(bool disposing)
    {
        _gzip.Dispose();
        _packed.Dispose();
        base.Dispose(disposing);
    }

    private sealed class WithStrayByte(Stream packed) : ReadOnlyStream
    {
        private bool _hasBegun;

        public bool HasEnded { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            if (HasEnded) throw new InvalidDataException();
            var count = packed.Read(buffer);
            _hasBegun |= count > 0;

            // HTTP sends an empty body as it is, whatever its encoding.
            if (count > 0 || !_hasBegun) return count;

            HasEnded = true;
            buffer[0] = 0;
            return 1;
        }

        protected override void Dispose(bool disposing)
        {
            packed.Dispose();
            base.Dispose(disposing);
        }
    }
}
