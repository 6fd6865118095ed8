using Wend.Graph;

namespace Wend.Formats.Text;

/// <summary>Undoes gzip, which is told by its first bytes and not by the name.</summary>
internal static class Unpacking
{
    /// <summary>Enough for a declaration of encoding, and to tell the format.</summary>
    private const int HeadLength = 4096;

    // Without this, the deflated pages of a crawl pass for whole when they are cut short. Gzip does not rely on it.
    static Unpacking() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    public static PeekedStream Open(Stream bytes, Limits limits)
    {
        var peeked = new PeekedStream(bytes, HeadLength);
        return peeked.Head is [0x1F, 0x8B, ..]
            ? new PeekedStream(new BoundedGzip(peeked, limits), HeadLength, ownsStream: true)
            : peeked;
    }

    private sealed class BoundedGzip(Stream packed, Limits limits) : ReadOnlyStream
    {
        private readonly WholeGzip _gzip = new(packed);
        private readonly long _maxLength = limits[Limit.UnpackedSize] << 20;
        private long _length;

        public override int Read(Span<byte> buffer)
        {
            try
            {
                var count = _gzip.Read(buffer);
                _length += count;
                return _length <= _maxLength ? count : throw limits.Exceeded(Limit.UnpackedSize);
            }
            catch (InvalidDataException)
            {
                throw ProblemException.BadInput("the gzip data is damaged or cut short");
            }
        }

        protected override void Dispose(bool disposing)
        {
            _gzip.Dispose();
            base.Dispose(disposing);
        }
    }
}
