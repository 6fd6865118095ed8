using Wend.Client;
using Wend.Cluster;

namespace Wend.Tests.Links;

public sealed class FolderOptionTests : IDisposable
{
    private const string Linking = """{"see": "/top.json", "uses": "/lib"}""";

    private static readonly string[] Options = ["--link", "see", "--link-at", "*.json=uses", "--index", "main.tf"];
    private static readonly string[] Targets = ["site/lib/main.tf", "site/top.json"];

    private readonly Scratch _files = new();

    public FolderOptionTests()
    {
        _files.Write("site/deep/a.json", Linking);
        _files.Write("site/top.json", "{}");
        _files.Write("site/lib/main.tf", "");
    }

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("PUT", "site/deep/a.json", Linking)]
    [InlineData("PUT", "site/new/b.json", Linking)]
    [InlineData("PATCH", "site/deep/a.json", """[{"op": "add", "path": "/n", "value": 1}]""")]
    public async Task A_source_that_is_written_through_HTTP_has_its_folders_options(string method, string name, string body)
    {
        await using var server = await TestServer.StartAsync();
        await LoadAsync(["--server", server.Url, .. Options]);

        var reply = await server.SendAsync($"{method} /v1/sources/{name}", body, "Content-Type: application/json");

        Assert.Equal(200, reply.Status);
        Assert.Equal(Targets, (await server.Client.AskAsync("~>", name)).Order());
    }

    [Theory]
    [InlineData("site/deep/a.json", "?root=site/")]
    [InlineData("elsewhere/a.json", "")]
    public async Task A_put_with_a_root_or_outside_the_folder_has_none_of_them(string name, string query)
    {
        await using var server = await TestServer.StartAsync();
        await LoadAsync(["--server", server.Url, .. Options]);

        Assert.Equal(200, (await server.SendAsync($"PUT /v1/sources/{name}{query}", Linking)).Status);

        Assert.Empty(await server.Client.AskAsync("~>", name));
    }

    [Fact]
    public async Task They_outlast_a_restart_and_a_backup()
    {
        await LoadAsync(["--db", _files["db"], .. Options]);
        await using var reopened = await EmbeddedWend.OpenAsync(_files["db"], cancellationToken: Repository.Cancellation);
        await using var server = await TestServer.StartAsync();
        await server.Client.RestoreAsync(new MemoryStream(await reopened.BackupBytesAsync()), false, Repository.Cancellation);

        foreach (var database in (IWendDatabase[])[reopened, server.Client])
        {
            await database.PutAllAsync(("site/deep/a.json", Linking), ("site/new.json", Linking));
            Assert.Equal(Targets, (await database.AskAsync("~>", "site/deep/a.json")).Order());
            Assert.Equal(Targets, (await database.AskAsync("~>", "site/new.json")).Order());
        }
    }

    [Fact]
    public async Task A_replaced_page_stays_strict()
    {
        _files.Write("site/index.html", "<a href=about>a</a> <a href=/top.json>b</a>");
        _files.Write("site/about.html", "");
        await using var server = await TestServer.StartAsync();
        await LoadAsync("--server", server.Url, "--strict-links");

        await server.SendAsync("PUT /v1/sources/site/about.html", "<p>new");

        Assert.Equal(["site/top.json"], await server.Client.AskAsync("~>", "site/index.html"));
    }

    [Theory]
    [InlineData("--strict-links")]
    [InlineData("--index", "main.tf")]
    [InlineData("--link-at", "*.json=uses")]
    public async Task A_load_reads_each_file_again_when_an_option_changes(params string[] option)
    {
        await LoadAsync("--db", _files["db"]);

        Assert.Contains("3 loaded", await LoadAsync(["--db", _files["db"], .. option]));
        Assert.Contains("nothing to do", await LoadAsync(["--db", _files["db"], .. option]));
    }

    private async Task<string> LoadAsync(params string[] options) =>
        (await WendRun.OfAsync(["load", _files["site"], "--base", "site/", .. options])).Succeeded().Output;
}
