using System.Globalization;
using System.Text;
using Wend.Formats.Files;
using Wend.Formats.Text;

namespace Wend.Formats.Crawls;

/// <summary>The lines, headers and chunks that WARC records and HTTP responses are made of.</summary>
internal static class MessageText
{
    private const int LongestLine = 1 << 20;
    private const int MostHeaders = 10_000;

    /// <summary>Null at the end. It reads nothing past the line.</summary>
    public static string? ReadLine(this Stream bytes)
    {
        List<byte> line = [];
        for (byte next = 0; next != '\n'; line.Add(next))
        {
            if (bytes.Read(new Span<byte>(ref next)) == 0) return line is [] ? null : throw new EndOfStreamException();
            if (line.Count == LongestLine) throw new InvalidDataException();
        }

        return Encoding.UTF8.GetString([.. line]).TrimEnd('\r', '\n');
    }

    /// <param name="bytes">The message, after its first line.</param>
    /// <param name="mayEndEarly">Whether no body is wanted, so that the blank line before one may be missing.</param>
    public static Dictionary<string, string> ReadHeaders(this Stream bytes, bool mayEndEarly = false)
    {
        Dictionary<string, string> headers = new(StringComparer.OrdinalIgnoreCase);
        while ((bytes.ReadLine() ?? (mayEndEarly ? "" : throw new EndOfStreamException())) is not "" and var line)
        {
            if (headers.Count == MostHeaders) throw new InvalidDataException();
            if (line.Split(':', 2, StringSplitOptions.TrimEntries) is [var name, var value]) headers.TryAdd(name, value);
        }

        return headers;
    }

    public static Stream WithoutChunks(this Stream bytes) => new Chunks(bytes);

    private sealed class Chunks(Stream bytes) : ReadOnlyStream
    {
        private Stream? _chunk;
        private bool _hasEnded;

        public override int Read(Span<byte> buffer)
        {
            while (!_hasEnded && !buffer.IsEmpty)
            {
                if (_chunk?.Read(buffer) is > 0 and var count) return count;
                if (_chunk is not null) bytes.ReadLine();
                var digits = bytes.ReadLine()?.Split(';')[0];
                var size = uint.TryParse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out var given)
                    ? given
                    : throw new InvalidDataException();
                (_chunk, _hasEnded) = (new Exactly(bytes, size), size == 0);
            }

            return 0;
        }

        protected override void Dispose(bool disposing)
        {
            bytes.Dispose();
            base.Dispose(disposing);
        }
    }
}
