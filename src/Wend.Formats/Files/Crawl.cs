using System.Globalization;
using System.IO.Compression;
using System.Net.Http.Headers;
using System.Text;
using Wend.Formats.Links;
using Wend.Formats.Text;

namespace Wend.Formats.Files;

/// <summary>
/// A WARC file's responses, each under the name that a link to it resolves to. A later one replaces an earlier one.
/// </summary>
/// <param name="keep">Stores a body.</param>
/// <param name="keepAgain">Hears of a stored body that one more page has.</param>
/// <param name="wants">Tells whether to take a URL, which it gets without its scheme.</param>
/// <param name="warn">Hears of what is passed over.</param>
internal sealed class Crawl(Func<Stream, Spooled> keep, Action<Spooled> keepAgain, Func<string, bool> wants, Action<string> warn)
{
    /// <summary>How far into a page its own charset is looked for.</summary>
    private const int DeclarationReach = 4096;

    private readonly Dictionary<string, string> _moved = [];
    private readonly Dictionary<string, (Spooled Body, Format? Format)> _byDigest = [];

    /// <summary>Without a format, the name or the content tells.</summary>
    public Dictionary<string, (Spooled Body, Format? Format)> Pages { get; } = [];

    /// <summary>The names that the server only ever sent elsewhere, with where to.</summary>
    public IEnumerable<KeyValuePair<string, string>> Moves => _moved.Where(move => !Pages.ContainsKey(move.Key));

    public void Read(Stream unpacked)
    {
        var bytes = new BufferedStream(unpacked, 1 << 16);
        while (bytes.ReadLine() is { } line)
        {
            if (line == "") continue;
            var record = line.StartsWith("WARC/", StringComparison.Ordinal)
                ? bytes.ReadHeaders()
                : throw new InvalidDataException();
            var declared = record.GetValueOrDefault("Content-Length");
            var block = long.TryParse(declared, NumberStyles.None, CultureInfo.InvariantCulture, out var length)
                ? new Exactly(bytes, length)
                : throw new InvalidDataException();
            var url = record.GetValueOrDefault("WARC-Target-URI", "").Trim('<', '>');
            if (url.Split("://", 2) is ["http" or "https", var rest] && wants(rest)) TryAdd(NameOf(url, url), record, block);
            block.CopyTo(Stream.Null, bufferSize: 4096);
        }
    }

    // A folder's page has the name that it would have as a file.
    private static string NameOf(string reference, string from)
    {
        var name = new LinkResolver(from, root: "").Resolve(reference.Split('#')[0]);
        return name.EndsWith('/') && !name.Contains('?') ? name + "index.html" : name;
    }

    private static Format? FormatOf(string? type) => type?.ToLowerInvariant().Split('/', '+') switch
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
        _ => Format.Bare,
    };

    private static Stream Decoded(Stream body, Dictionary<string, string> headers)
    {
        if (headers.GetValueOrDefault("Transfer-Encoding")?.Contains("chunked", StringComparison.OrdinalIgnoreCase) == true)
        {
            body = body.WithoutChunks();
        }
        return headers.GetValueOrDefault("Content-Encoding", "").ToLowerInvariant() switch
        {
            "" or "identity" => body,
            "gzip" or "x-gzip" => new WholeGzip(body),
            "deflate" => new ZLibStream(body, CompressionMode.Decompress),
            "br" => new BrotliStream(body, CompressionMode.Decompress),
            _ => throw new InvalidDataException(),
        };
    }

    /// <summary>
    /// A byte-order mark outranks the header, which outranks what the page declares. So a page that the header makes read
    /// differently is kept as UTF-8 behind a mark.
    /// </summary>
    private static Stream InCharset(Stream body, string? charset)
    {
        if (charset is null || EncodingDetection.Find(charset.Trim('"')) is not { } stated) return body;
        var peeked = new PeekedStream(body, DeclarationReach);
        var own = EncodingDetection.Choose(peeked.Head, Format.Html, chosen: null);
        return own.MarkLength > 0 || (stated, own.Encoding) is (UTF8Encoding, UTF8Encoding)
            ? peeked
            : new JoinedStream(Encoding.UTF8.GetPreamble(), Encoding.CreateTranscodingStream(peeked, stated, Encoding.UTF8));
    }

    // A server's bad answer is no damage to the crawl. If the file itself is cut short, reading on will show that.
    private void TryAdd(string name, Dictionary<string, string> record, Stream block)
    {
        try
        {
            Add(name, record, block);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or InvalidOperationException)
        {
            warn($"{name}: passed over, as the response is cut short or cannot be decoded");
        }
    }

    private void Add(string name, Dictionary<string, string> record, Stream block)
    {
        var (kind, digest) = (record.GetValueOrDefault("WARC-Type"), record.GetValueOrDefault("WARC-Payload-Digest", ""));
        if (kind == "revisit" && _byDigest.TryGetValue(digest, out var earlier))
        {
            keepAgain(earlier.Body);
            Pages[name] = earlier;
        }
        if (kind is not ("response" or "resource")) return;
        if (record.ContainsKey("WARC-Truncated")) warn($"{name}: the crawler kept only its beginning");
        var status = kind == "resource"
            ? "200"
            : block.ReadLine()?.Split(' ') is [['H', 'T', 'T', 'P', ..], var code, ..] ? code : throw new InvalidDataException();
        var headers = kind == "resource" ? record : block.ReadHeaders();
        if (status is ['3', ..] && headers.TryGetValue("Location", out var location)) _moved[name] = NameOf(location, name);
        if (status is not ("200" or "203")) return;

        var type = MediaTypeHeaderValue.TryParse(headers.GetValueOrDefault("Content-Type"), out var parsed) ? parsed : null;
        var format = FormatOf(type?.MediaType);
        Pages[name] = (keep(format == Format.Bare ? Stream.Null : InCharset(Decoded(block, headers), type?.CharSet)), format);
        if (digest != "") _byDigest[digest] = Pages[name];
    }
}
