namespace Wend.Tests.Links;

/// <summary>A folder of files, and what the command line makes of their links.</summary>
internal sealed class LinkedFiles : IDisposable
{
    private readonly Scratch _folder = new();

    /// <summary>Given to every command.</summary>
    public string[] Options { get; set; } = [];

    public void Write(string name, string text) => _folder.Write(name, text);

    public void Dispose() => _folder.Dispose();

    public Task<WendRun> RunAsync(params string[] arguments) =>
        WendRun.OfAsync([.. arguments, _folder.Folder, "--base", "r/", "--output", "jsonl", .. Options]);

    /// <summary>The nodes that a path reaches, without the folder's name.</summary>
    public async Task<string[]> ReachAsync(string path, string from) =>
        [.. (await RunAsync("query", path, "--from", "r/" + from)).Succeeded().Nodes.Select(node => node[2..]).Order()];

    /// <summary>Each as <c>file:line</c>.</summary>
    public async Task<string[]> FindingsAsync()
    {
        var run = await RunAsync("check", "--links");
        Assert.True(run.Status < 2, run.Errors);
        return [.. run.Rows.Select(row => $"{row.Text("source")![2..]}:{row.GetProperty("line")}").Order()];
    }
}
