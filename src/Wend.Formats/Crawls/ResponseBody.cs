using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Wend.Formats.Text;

namespace Wend.Formats.Crawls;

/// <summary>
/// What the headers of a response mean for its body. Some recorders store the body decoded and leave the headers as they came,
/// so a coding is undone only if the body starts as that coding does.
/// </summary>
internal static partial class ResponseBody
{
    /// <summary>How far into a page its own charset is looked for.</summary>
    private const int DeclarationReach = 4096;

    private const int CodingReach = 256;

    /// <summary>Each holds a decoder's window, and no server applies more.</summary>
    private const int MostCodings = 5;

    /// <summary>Null if the name or the content must tell.</summary>
    public static Format? FormatOf(string? type) => type?.ToLowerInvariant().Split('/', '+') switch
    {
        null or ["text", "plain"] or [_, "octet-stream"] => null,
        [_, "html"] => Format.Html,
        [.., "xml"] => Format.Xml,
        [.., "json"] => Format.Json,
        [.., "yaml" or "x-yaml"] => Format.Yaml,
        [_, "css"] => Format.Css,
        [_, "markdown" or "x-markdown"] => Format.Markdown,
        [_, "csv"] => Format.Csv,
        [_, "turtle"] => Format.Ttl,
        [_, "n-triples"] => Format.Nt,
        [_, "n-quads"] => Format.Nq,
        [_, "trig"] => Format.Trig,
        [_, "toml"] => Format.Toml,
        _ => Format.Bare,
    };

    /// <summary>Disposing of the result leaves the body open.</summary>
    public static Stream Decoded(Stream body, Dictionary<string, string> headers)
    {
        var codings = $"{headers.GetValueOrDefault("Content-Encoding")},{headers.GetValueOrDefault("Transfer-Encoding")}"
            .ToLowerInvariant().Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (codings.Length > MostCodings) throw new InvalidDataException();

        body = new JoinedStream(default, body);
        foreach (var coding in codings.Reverse()) body = Undone(coding, new PeekedStream(body, CodingReach, ownsStream: true));
        return body;
    }

    /// <summary>
    /// A byte-order mark outranks the header, which outranks what the page declares. So a page that the header makes read
    /// differently is kept as UTF-8 behind a mark.
    /// </summary>
    public static Stream InCharset(Stream body, string? charset)
    {
        if (charset is null || EncodingDetection.Find(charset.Trim('"')) is not { } stated) return body;
        var peeked = new PeekedStream(body, DeclarationReach);
        var own = EncodingDetection.Choose(peeked.Head, Format.Html, chosen: null);
        return own.MarkLength > 0 || (stated, own.Encoding) is (UTF8Encoding, UTF8Encoding)
            ? peeked
            : new JoinedStream(Encoding.UTF8.GetPreamble(), Encoding.CreateTranscodingStream(peeked, stated, Encoding.UTF8));
    }

    private static Stream Undone(string coding, PeekedStream body) => coding switch
    {
        _ when body.Head.IsEmpty => body,
        "chunked" when ChunkStart().IsMatch(Encoding.Latin1.GetString(body.Head)) => body.WithoutChunks(),
        "gzip" or "x-gzip" when body.Head is [0x1F, 0x8B, ..] => new WholeGzip(body),
        "zstd" when Zstd.Starts(body.Head) => new Zstd(body),
        "deflate" when StartsAsZlib(body.Head) => new ZLibStream(body, CompressionMode.Decompress),
        "deflate" when !IsText(body.Head) => new DeflateStream(body, CompressionMode.Decompress),
        "br" when !IsText(body.Head) => new BrotliStream(body, CompressionMode.Decompress),

        // Browsers pass over a coding that they do not know, and servers do send "none" and "utf-8".
        _ when coding is "chunked" or "identity" || IsText(body.Head) => body,
        _ => throw new InvalidDataException(),
    };

    private static bool StartsAsZlib(ReadOnlySpan<byte> head) =>
        head is [var method, var flags, ..] && (method & 0x8F) == 8 && ((method << 8) | flags) % 31 == 0;

    private static bool IsText(ReadOnlySpan<byte> head) => TextStart().IsMatch(Encoding.UTF8.GetString(head));

    [GeneratedRegex(@"\A[0-9a-fA-F]+[ \t]*(;[^\r\n]*)?\r?\n")]
    private static partial Regex ChunkStart();

    /// <summary>No control characters, and either valid UTF-8 but for the cut at the end, or the start of markup.</summary>
    [GeneratedRegex(@"\A(?=[^\x00-\x08\x0E-\x1F]*\z)(\s*<[!?a-zA-Z]{2}|[^\uFFFD]+\uFFFD?\z)")]
    private static partial Regex TextStart();
}
