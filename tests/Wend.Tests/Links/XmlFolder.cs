namespace Wend.Tests.Links;

/// <summary>Runs commands on a folder whose files are named by their paths in it.</summary>
public abstract class XmlFolder : IDisposable
{
    private protected Scratch Files { get; } = new();

    public void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected Task<WendRun> RunAsync(params string[] arguments) =>
        WendRun.OfAsync([.. arguments, Files.Folder, "--base", "", "--output", "jsonl"]);

    private protected async Task<string[]> NodesAsync(string query, params string[] options) =>
        (await RunAsync(["query", query, .. options])).Succeeded().Nodes;

    private protected async Task<string[]> ValuesAsync(string query, params string[] options) =>
        [.. (await RunAsync(["query", query, .. options])).Succeeded().Rows.Select(row => row.Text("value")!)];

    /// <summary>Each as <c>file:line: reason</c>.</summary>
    private protected async Task<string[]> FindingsAsync(string check = "--links", params string[] options)
    {
        var run = await RunAsync(["check", check, .. options]);
        Assert.True(run.Status is 0 or 1, run.Errors);
        return [.. run.Rows.Select(row => $"{row.Text("source")}:{row.GetProperty("line")}: {row.Text("reason")}")];
    }
}
