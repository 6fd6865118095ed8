using System.Text.RegularExpressions;

namespace Wend.Tests.Cli;

/// <summary>Runs the manual's shell examples as they are written, in a copy of the samples.</summary>
public partial class ManualTests
{
    // These run until they are stopped, need a tool that CI lacks, or are how this very test is run.
    private static readonly string[] NotRun =
        ["dotnet ", "docker ", "kubectl ", "micromamba ", "PATH=", "cluster-config/", "wend serve", "wend watch"];

    public static TheoryData<string> Pages => [.. Directory.GetFiles(Path.Join(Repository.Root, "docs"), "*.md")
        .Append(Path.Join(Repository.Root, "README.md")).Where(page => CommandsIn(page).Any())
        .Select(page => Path.GetRelativePath(Repository.Root, page))];

    [Theory, MemberData(nameof(Pages))]
    public async Task Every_example_succeeds_with_output_and_no_warning(string page)
    {
        using var folder = new Scratch();
        await using var server = await TestServer.StartAsync();
        await RunAsync($"mkdir docs && cp -R '{Repository.Samples}' docs/ && cp -R docs/samples/. . && ls", folder);
        await server.Client.PutAllAsync(("b.json", "{}"));

        foreach (var command in CommandsIn(Path.Join(Repository.Root, page)))
        {
            await RunAsync(UsualAddress().Replace(command, new Uri(server.Url).Authority), folder);
        }
    }

    // The samples have broken links on purpose.
    [Fact]
    public async Task No_link_in_the_manual_is_broken()
    {
        var (readme, docs) = (Path.Join(Repository.Root, "README.md"), Path.Join(Repository.Root, "docs"));

        var run = await WendRun.OfAsync("links", readme, docs, "--exclude", "samples", "--output", "report");

        Assert.True(run.Status == 0, run.Output + run.Errors);
        Assert.Matches(@"^0 findings; \d+ files read, \d{3} links judged", run.Errors);
    }

    private static IEnumerable<string> CommandsIn(string page) => ShellBlock().Matches(File.ReadAllText(page))
        .SelectMany(block => block.Groups[1].Value.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        .Select(command => command.Replace("dotnet run --project src/Wend.Cli -c Release --", "wend"))
        .Where(command => !NotRun.Any(start => command.StartsWith(start, StringComparison.Ordinal)));

    private static async Task RunAsync(string command, Scratch folder)
    {
        var functions = $$"""
            wend() { dotnet '{{Path.Join(AppContext.BaseDirectory, "wend.dll")}}' "$@"; }
            curl() { command curl --silent --fail --noproxy '*' "$@"; }
            """;
        var output = await Shell.RunAsync(folder.Folder, $"{functions}\n{command}");
        Assert.True(output != "" && !output.Contains("warning:", StringComparison.Ordinal), $"{command}\n{output}");
    }

    [GeneratedRegex("```sh\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ShellBlock();

    [GeneratedRegex(@"(localhost|127\.0\.0\.1):7700")]
    private static partial Regex UsualAddress();
}
