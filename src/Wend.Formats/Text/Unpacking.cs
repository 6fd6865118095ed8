using Wend.Graph;

namespace Wend.Formats.Text;

/// <summary>Undoes compression, which is told by its first bytes and not by the name.</summary>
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
            ? new PeekedStream(new Bounded(new WholeGzip(peeked), "gzip", limits), HeadLength, ownsStream: true)
            : peeked;
    }

    /// <summary>An archive may also be in Zstandard.</summary>
    public static PeekedStream OpenArchive(Stream bytes, Limits limits)
    {
        var peeked = Open(bytes, limits);
        return Zstd.Starts(peeked.Head)
            ? new PeekedStream(new Bounded(new Zstd(peeked), "zstd", limits), HeadLength, ownsStream: true)
            : peeked;
    }

    private sealed class Bounded(Stream unpacked, string method, Limits limits) : ReadOnlyStream
    {
        private readonly long _maxLength = limits[Limit.UnpackedSize] << 20;
        private long _length;

        public override int Read(Span<byte> buffer)
        {
            try
            {
                var count = unpacked.Read(buffer);
                _length += count;
                return _length <= _maxLength ? count : throw limits.Exceeded(Limit.UnpackedSize);
            }
            catch (InvalidDataException)
            {
                throw ProblemException.BadInput($"the {method} data is damaged or cut short");
            }
        }

        protected override void Dispose(bool disposing)
        {
            unpacked.Dispose();
            base.Dispose(disposing);
        }
    }
}
