using System.IO.Compression;
using System.Text;
using Wend.Formats.Files;
using Wend.Graph;
using ZstdSharp;

namespace Wend.Tests.Formats;

/// <summary>Texts here are bytes, one for each character.</summary>
public class UnpackerTests
{
    private const string Page = "<title>A page that is long enough to be worth packing, packing, packing</title>";
    private const string Early = "WARC-Date: 2020-01-01T00:00:00Z";
    private const string Late = "WARC-Date: 2021-01-01T00:00:00Z";
    private const string Digest = "WARC-Payload-Digest: sha1:A";

    private readonly List<string> _warnings = [];

    [Theory]
    [InlineData(Digest)]
    [InlineData("WARC-Refers-To: <urn:uuid:1>")]
    [InlineData("WARC-Refers-To-Target-URI: http://h/a\r\nWARC-Refers-To-Date: 2020-01-01T00:00:00Z")]
    public void A_revisit_finds_its_original_in_a_later_file(string reference)
    {
        var original = Response("a", "200 OK", "old", Early, Digest, "WARC-Record-ID: <urn:uuid:1>");

        Assert.Equal(
            ["a=new", "b=old"],
            Crawl(Record("revisit", "b", "", Late, reference), Response("a", "200 OK", "new", Late) + original));
    }

    [Fact]
    public void A_revisit_has_its_own_status()
    {
        var pages = Crawl(
            Response("a", "404 No", "same", Digest) + Record("revisit", "b", "HTTP/1.1 200 OK\r\n\r\n", Digest)
            + Record("revisit", "c", "HTTP/1.1 410 Gone\r\n", Digest)
            + Record("revisit", "d", "HTTP/1.1 301 Moved\r\nLocation: /b\r\n\r\n", Digest)
            + Record("revisit", "e", "HTTP/1.1 200 OK\r\n\r\n", "WARC-Payload-Digest: other"));

        Assert.Equal(["b=same", "d=" + Wend.Formats.Links.Redirects.PageLeadingTo("http://h/b")], pages);
        Assert.Equal(
            "a.warc: 3 responses are left out: 1 with status 404 (http://h/a), 1 with status 410 (http://h/c), "
            + "1 revisiting what is not in the crawl (http://h/e)",
            Assert.Single(_warnings));
    }

    [Theory]
    [InlineData("200 OK", "a=later")]
    [InlineData("404 No", "")]
    [InlineData("304 Not Modified", "a=earlier")]
    [InlineData("206 Partial Content", "a=earlier")]
    [InlineData("302 Found\r\nLocation: /a", "a=earlier")]
    [InlineData("301 Moved\r\nLocation: /b", "a=<!doctype")]
    public void The_later_answer_counts_wherever_it_stands(string head, string expected)
    {
        var pages = Crawl(Response("a", head, "later", Late) + Response("a", "200 OK", "earlier", Early));

        Assert.Equal(expected, string.Concat(pages).Split(' ')[0]);
        Assert.Contains("left out", Assert.Single(_warnings));
    }

    [Theory, InlineData("404 No"), InlineData("301 Moved\r\nLocation: /d/")]
    public void A_folders_page_outlasts_what_its_index_answers(string head) =>
        Assert.Equal(["d/index.html=x"], Crawl(Response("d/", "200 OK", "x", Early) + Response("d/index.html", head, "", Late)));

    [Fact]
    public void Interim_heads_are_passed_over() => Assert.Equal(
        ["a=x"], Crawl(Response("a", "100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\nLink: </b>\r\n\r\nHTTP/1.1 200 OK", "x")));

    [Fact]
    public void Continuations_are_joined_unless_one_is_missing()
    {
        const string Origin = "WARC-Segment-Origin-ID: <urn:1>";
        var first = Response("a", "200 OK", "1", "WARC-Record-ID: <urn:1>", "WARC-Segment-Number: 1");
        var second = Record("continuation", "a", "2", Origin, "WARC-Segment-Number: 2");
        var last = Record("continuation", "a", "3", Origin, "WARC-Segment-Number: 3", "WARC-Segment-Total-Length: 22");

        Assert.Equal(["a=123"], Crawl(last, first, second));
        Assert.Empty(Crawl(first, last));
        Assert.Empty(Crawl(first, second));
        Assert.Equal(2, _warnings.Count(warning => warning.Contains("1 with a segment missing")));
    }

    [Theory]
    [InlineData("gzip", "gzip")]
    [InlineData("deflate", "zlib")]
    [InlineData("deflate", "deflate")]
    [InlineData("br", "br")]
    [InlineData("zstd", "zstd")]
    [InlineData("gzip, br", "gzip", "br")]
    [InlineData("gzip\r\nTransfer-Encoding: chunked", "gzip", "chunked")]
    [InlineData("gzip\r\nTransfer-Encoding: chunked", "gzip")]
    [InlineData("br\r\nTransfer-Encoding: chunked")]
    [InlineData("none")]
    public void A_body_is_decoded_as_far_as_it_is_encoded(string header, params string[] applied) => Assert.Equal(
        ["a=" + Page], Crawl(Response("a", $"200 OK\r\nContent-Encoding: {header}", applied.Aggregate(Page, Packed))));

    [Theory, InlineData("gzip"), InlineData("zstd")]
    public void A_body_that_is_cut_short_is_counted(string coding)
    {
        Assert.Empty(Crawl(Response("a", $"200 OK\r\nContent-Encoding: {coding}", Packed(Page, coding)[..^9])));
        Assert.Contains("1 cut short", Assert.Single(_warnings));
    }

    [Fact]
    public void A_crawl_in_zstd_may_start_with_its_dictionary()
    {
        using var compressor = new Compressor();
        compressor.LoadDictionary(Encoding.Latin1.GetBytes(Page));
        string Frame(string path) =>
            Encoding.Latin1.GetString(compressor.Wrap(Encoding.Latin1.GetBytes(Response(path, "200 OK", Page))));
        var dictionary = Packed(Page, "zstd");
        var crawl = $"]*M\u0018{(char)dictionary.Length}\0\0\0{dictionary}{Frame("a")}{Frame("b")}";

        Assert.Equal(ArchiveKind.Warc, Archives.KindByName("a.warc.zst"));
        Assert.Equal(["a=" + Page, "b=" + Page], Crawl(crawl));
        Assert.Throws<ProblemException>(() => Crawl(crawl[..^5]));
    }

    [Theory, InlineData("ibm437"), InlineData("utf-8"), InlineData("iso-8859-1")]
    public void A_zips_names_are_read_whatever_wrote_them(string encoding)
    {
        // Latin-1 writes the bytes of UTF-8 with no mark, as macOS does.
        string[] names = ["café.json", "cafü.json"];
        var writer = CodePagesEncodingProvider.Instance.GetEncoding(encoding) ?? Encoding.GetEncoding(encoding);
        var written = names.Select(name => encoding == "iso-8859-1" ? BytesOf(name) : name);

        Assert.Equal(names, Zip(writer, written));
        Assert.Empty(_warnings);
    }

    [Fact]
    public void Two_entries_of_one_name_earn_a_warning()
    {
        Assert.Equal(["d/a.json"], Zip(Encoding.UTF8, ["d/a.json", "d\\a.json"]));
        Assert.StartsWith("d/a.json: two entries", Assert.Single(_warnings));
    }

    private static string BytesOf(string text) => Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text));

    private static string Record(string type, string path, string block, params string[] headers) =>
        $"WARC/1.1\r\nWARC-Type: {type}\r\nWARC-Target-URI: http://h/{path}\r\n"
        + string.Concat(headers.Select(line => line + "\r\n"))
        + $"Content-Length: {block.Length}\r\n\r\n{block}\r\n\r\n";

    private static string Response(string path, string head, string body, params string[] headers) =>
        Record("response", path, $"HTTP/1.1 {head}\r\n\r\n{body}", headers);

    private static string Packed(string text, string coding)
    {
        if (coding == "chunked") return $"{text.Length:x}\r\n{text}\r\n0\r\n\r\n";
        using var packed = new MemoryStream();
        using (Stream packer = coding switch
        {
            "gzip" => new GZipStream(packed, CompressionMode.Compress),
            "zlib" => new ZLibStream(packed, CompressionMode.Compress),
            "deflate" => new DeflateStream(packed, CompressionMode.Compress),
            "br" => new BrotliStream(packed, CompressionMode.Compress),
            _ => new CompressionStream(packed),
        })
        {
            packer.Write(Encoding.Latin1.GetBytes(text));
        }
        return Encoding.Latin1.GetString(packed.ToArray());
    }

    private string[] Crawl(params string[] files)
    {
        using var unpacker = new Unpacker(new FileChoices(), _warnings.Add);
        foreach (var file in files)
        {
            unpacker.Add(ArchiveKind.Warc, new MemoryStream(Encoding.Latin1.GetBytes(file)), "a.warc", "", DateTime.MinValue);
        }
        var pages =
            unpacker.Files.Select(page => $"{page.Path["http://h/".Length..]}={new StreamReader(page.Content!()).ReadToEnd()}");
        return [.. pages.Order(StringComparer.Ordinal)];
    }

    private string[] Zip(Encoding encoding, IEnumerable<string> names)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true, encoding))
        {
            foreach (var name in names) zip.CreateEntry(name);
        }
        using var unpacker = new Unpacker(new FileChoices(), _warnings.Add);
        unpacker.Add(ArchiveKind.Zip, bytes, "a.zip", "", DateTime.MinValue);
        return [.. unpacker.Files.Select(file => file.Path)];
    }
}
