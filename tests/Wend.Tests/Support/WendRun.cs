using System.Text;
using System.Text.Json;
using Wend.Cli;

namespace Wend.Tests.Support;

/// <summary>The command line, run in this process.</summary>
internal sealed record WendRun(int Status, string Output, string Errors)
{
    public JsonElement[] Rows =>
        [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];

    public string[] Nodes => [.. Rows.Select(row => row.Text("node")!)];

    public static Task<WendRun> OfAsync(params string[] arguments) => InAsync([], arguments);

    public static Task<WendRun> InAsync(Dictionary<string, string> environment, params string[] arguments) =>
        RunAsync(environment, [], arguments);

    public static Task<WendRun> WithInputAsync(byte[] input, params string[] arguments) => RunAsync([], input, arguments);

    private static async Task<WendRun> RunAsync(Dictionary<string, string> environment, byte[] input, string[] arguments)
    {
        using var output = new MemoryStream();
        using var errors = new StringWriter { NewLine = "\n" };
        var status = await WendCommand.RunAsync(
            arguments, new Terminal(output, errors, environment.GetValueOrDefault) { Input = () => new MemoryStream(input) },
            Repository.Cancellation);
        return new WendRun(status, Encoding.UTF8.GetString(output.ToArray()), errors.ToString());
    }

    public WendRun Succeeded()
    {
        Assert.True(Status == 0, $"exit status {Status}: {Errors}");
        return this;
    }
}
