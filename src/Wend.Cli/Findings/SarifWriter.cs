using System.Text.Json;
using System.Text.Json.Nodes;
using Wend.Cli.Output;
using Wend.Client;
using Wend.Graph;

namespace Wend.Cli.Findings;

/// <summary>One run in SARIF 2.1.0, which code scanning and editors read.</summary>
internal sealed class SarifWriter(FileNames names, Terminal terminal) : IRowWriter
{
    private readonly JsonArray _results = [];

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        foreach (var row in rows) _results.Add(ResultOf(Finding.Of(new Row(row), names)));
    }

    public void Finish()
    {
        var rules = Finding.Headings.Select(known =>
            new JsonObject { ["id"] = known.Cause, ["shortDescription"] = TextOf(known.Heading) });
        var driver = new JsonObject
        {
            ["name"] = "Wend",
            ["version"] = typeof(SarifWriter).Assembly.GetName().Version!.ToString(3),
            ["rules"] = new JsonArray([.. rules]),
        };
        var run = new JsonObject { ["tool"] = new JsonObject { ["driver"] = driver }, ["results"] = _results };
        var log = new JsonObject
        {
            ["$schema"] = "https://json.schemastore.org/sarif-2.1.0.json",
            ["version"] = "2.1.0",
            ["runs"] = new JsonArray(run),
        };
        terminal.Print(log.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }));
    }

    // In a message, braces mark a placeholder, and [text](url) a link.
    private static JsonObject TextOf(string text)
    {
        var plain = text.Contains("](", StringComparison.Ordinal) ? text.Replace("[", @"\[").Replace("]", @"\]") : text;
        return new JsonObject { ["text"] = plain.Replace("{", "{{").Replace("}", "}}") };
    }

    private static string UriOf(string path)
    {
        var origin = path[..SourceName.OriginLength(path)];
        var steps = path[origin.Length..].Split('/', Path.DirectorySeparatorChar).Select(Uri.EscapeDataString);
        return (path.StartsWith('/') ? "file://" : origin) + string.Join('/', steps);
    }

    private static JsonObject ResultOf(Finding finding)
    {
        var result = new JsonObject { ["ruleId"] = finding.Cause, ["level"] = "error", ["message"] = TextOf(finding.Message) };
        if (finding.Path is not { } path) return result;

        var place = new JsonObject { ["artifactLocation"] = new JsonObject { ["uri"] = UriOf(path) } };
        if (finding.Line is { } line) place["region"] = new JsonObject { ["startLine"] = line };
        result["locations"] = new JsonArray(new JsonObject { ["physicalLocation"] = place });
        return result;
    }
}
