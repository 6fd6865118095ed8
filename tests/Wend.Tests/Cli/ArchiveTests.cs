using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.FileProviders;

namespace Wend.Tests.Cli;

public class ArchiveTests
{
    private const string Reachable = "(_*.a.@href=>)*";

    private static readonly string Site = Path.Join(Repository.Samples, "site");

    [Theory, InlineData("site.zip"), InlineData("site.tar"), InlineData("site.tar.gz")]
    public async Task An_archive_reads_as_its_folder_by_name_or_on_standard_input_unless_it_is_cut_short(string name)
    {
        using var folder = new Scratch();
        using var packed = new MemoryStream();
        using (Stream output = name.EndsWith(".gz", StringComparison.Ordinal)
            ? new GZipStream(packed, CompressionLevel.Fastest)
            : packed)
        {
            if (name.EndsWith(".zip", StringComparison.Ordinal)) ZipFile.CreateFromDirectory(Site, output);
            else TarFile.CreateFromDirectory(Site, output, includeBaseDirectory: false);
        }

        string[] query = ["query", "_*.(@href|@src)[=>]", "--base", "site/"];
        var expected = (await WendRun.OfAsync([.. query, Site])).Succeeded();
        Assert.Equal(expected, await WendRun.OfAsync([.. query, folder.Write(name, packed.ToArray())]));
        Assert.Equal(expected, await WendRun.WithInputAsync(packed.ToArray(), [.. query, "-"]));
        var cut = await WendRun.OfAsync([.. query, folder.Write(name, packed.ToArray()[..((int)packed.ToArray().Length / 2)])]);
        Assert.Equal((2, ""), (cut.Status, cut.Output));
    }

    [Theory, InlineData("a.zip"), InlineData("a.tar"), InlineData("a.tar.gz"), InlineData("a.warc")]
    public async Task An_empty_file_is_no_archive(string name)
    {
        using var folder = new Scratch();

        Assert.Contains("cut short", (await WendRun.OfAsync("query", "()", folder.Write(name, ""))).Errors);
    }

    [Fact]
    public async Task An_entry_cannot_leave_its_archive_or_outgrow_the_limit()
    {
        using var folder = new Scratch();
        using (var zip = ZipFile.Open(folder["a.zip"], ZipArchiveMode.Create))
        {
            using var entry = zip.CreateEntry("../../b.json").Open();
            entry.Write(Encoding.ASCII.GetBytes("1".PadRight(2 << 20)));
        }

        Assert.Equal([folder["a.zip/b.json"]], (await WendRun.OfAsync("query", "()", folder["a.zip"])).Nodes);
        Assert.Contains(
            "--max-unpacked-mb", (await WendRun.OfAsync("query", "()", folder["a.zip"], "--max-unpacked-mb", "1")).Errors);
    }

    [Fact]
    public async Task One_document_can_come_on_standard_input() =>
        Assert.Equal(["stdin#/a"], (await WendRun.WithInputAsync("""{"a": 1}"""u8.ToArray(), "query", "a", "-")).Nodes);

    [Theory]
    [InlineData("--include *.css", "style.css")]
    [InlineData("--include guide --exclude index.html", "guide/install.html")]
    [InlineData("--exclude *.html --exclude /style.*", "img/logo.svg")]
    public async Task Globs_choose_among_a_folders_files(string options, string expected) =>
        Assert.Equal([expected], (await WendRun.OfAsync(["query", "()", Site, "--base", "", .. options.Split(' ')])).Nodes);

    [Fact]
    public async Task A_crawl_by_wget_gives_the_reachable_pages_of_the_folder()
    {
        Repository.Require(File.Exists("/usr/bin/wget"), "wget");
        using var folder = new Scratch();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var server = builder.Build();
        server.UseFileServer(new FileServerOptions { FileProvider = new PhysicalFileProvider(Site) });
        await server.StartAsync(Repository.Cancellation);
        var url = server.Urls.Single() + "/";

        // The server redirects the second address, and wget's status tells of the site's broken link.
        await Shell.RunAsync(
            folder.Folder,
            $"wget --no-config --no-proxy --no-hsts -q -r --warc-file=crawl {url} {url}guide; test -s crawl.warc.gz");
        var expected = (await WendRun.OfAsync("query", Reachable, Site, "--base", url, "--from", url + "index.html")).Nodes;
        Assert.Equal(4, expected.Length);
        Assert.Equal(
            expected,
            (await WendRun.OfAsync("query", Reachable, folder["crawl.warc.gz"], "--from", url + "index.html")).Succeeded().Nodes);
        Assert.Equal(
            [url + "guide/index.html"],
            (await WendRun.OfAsync("query", "_*.a.@href=>", folder["crawl.warc.gz"], "--from", url + "guide")).Nodes);
    }

    [Fact]
    public async Task A_crawl_is_decoded_and_its_redirects_are_followed_through_a_server()
    {
        var crawl = Response("", "200 OK\r\nContent-Type: text/html\r\n\r\n<a href=old></a><a href=loop></a><a href=gone></a>")
            + Response("old", "301 Moved\r\nLocation: /newer\r\n\r\n")
            + Response("newer", "302 Found\r\nLocation: page.php?q=1\r\n\r\n")
            + Response("loop", "302 Found\r\nLocation: /loop\r\n\r\n") + Response("gone", "404 Not Found\r\n\r\n<p>No")
            + Response(
                "page.php?q=1",
                "200 OK\r\nContent-Type: text/html; charset=windows-1251\r\nTransfer-Encoding: chunked\r\n\r\n"
                + "3\r\n<p>\r\n2\r\n\u00E4\u00E0\r\n0\r\n\r\n");
        using var folder = new Scratch();
        await using var server = await TestServer.StartAsync();
        var file = folder.Write("a.warc", Encoding.Latin1.GetBytes(crawl));
        (await WendRun.OfAsync("load", file, "--server", server.Url)).Succeeded();
        Assert.Equal(["да"], await server.Client.AskAsync("_*.a.@href=>._*.p", "http://a.example/index.html"));
        Assert.Equal(["loop", "gone", "http://a.example/loop"], await server.Client.AskAsync("_*.a.@href[not =>]"));
        Assert.Equal(2, (await WendRun.OfAsync("query", "()", folder.Write("cut.warc", crawl[..^30]))).Status);
    }

    [Theory]
    [InlineData("utf-8", "<meta charset=koi8-r><p>\u00C3\u00A9")]
    [InlineData("latin1", "<meta charset=utf-8><p>\u00E9")]
    [InlineData("latin1", "\u00EF\u00BB\u00BF<p>\u00C3\u00A9")]
    public async Task A_mark_outranks_the_servers_charset_which_outranks_the_pages(string charset, string bytes)
    {
        var crawl = Response("a", $"200 OK\r\nContent-Type: text/html; charset={charset}\r\n\r\n{bytes}");

        var run = await WendRun.WithInputAsync(Encoding.Latin1.GetBytes(crawl), "query", "string(/)", "-");

        Assert.Contains("\"value\":\"é\"", run.Succeeded().Output);
    }

    [Fact]
    public async Task A_long_load_changes_nothing_if_a_file_is_bad_and_carries_on_where_it_was_left()
    {
        using var folder = new Scratch();
        await using var server = await TestServer.StartAsync();
        foreach (var number in Enumerable.Range(0, 7)) folder.Write($"{number}.json", number < 6 ? "{}" : "{");
        string[] load = ["load", folder.Folder, "--batch", "2", "--sync", "--server", server.Url];
        Assert.Equal(2, (await WendRun.OfAsync(load)).Status);
        Assert.Empty(await server.Client.AskAsync("()"));

        // This leaves what an interruption after the second batch would.
        Assert.Equal(
            "version 2: 4 loaded, 0 unchanged\n",
            (await WendRun.OfAsync([.. load, "--exclude", "4.*", "--exclude", "5.*", "--exclude", "6.*"])).Output);
        folder.Write("6.json", "{}");
        Assert.Equal("version 4: 3 loaded, 4 unchanged\n", (await WendRun.OfAsync(load)).Output);
        Assert.Equal("nothing to do: 1 unchanged\n", (await WendRun.OfAsync([.. load, "--include", "0.json"])).Output);
    }

    private static string Response(string path, string message) =>
        $"WARC/1.1\r\nWARC-Type: response\r\nWARC-Target-URI: http://a.example/{path}\r\n"
        + $"Content-Length: {message.Length + 9}\r\n\r\nHTTP/1.1 {message}\r\n\r\n";
}
