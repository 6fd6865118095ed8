using Wend.Cli.Output;
using Wend.Client;

namespace Wend.Cli.Findings;

/// <summary>The workflow commands that GitHub Actions shows beside the lines of a pull request.</summary>
internal sealed class GithubWriter(FileNames names, Terminal terminal) : IRowWriter
{
    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        foreach (var finding in rows.Select(row => Finding.Of(new Row(row), names)))
        {
            List<string> properties = [];
            if (finding.Path is { } path) properties.Add($"file={Escaped(path).Replace(":", "%3A").Replace(",", "%2C")}");
            if (finding.Line is { } line) properties.Add($"line={line}");
            properties.Add($"title={finding.Cause}");
            terminal.Print($"::error {string.Join(',', properties)}::{Escaped(finding.Message)}");
        }
    }

    public void Finish() { }

    // A line break would let the data start a command of its own.
    private static string Escaped(string text) => text.Replace("%", "%25").Replace("\r", "%0D").Replace("\n", "%0A");
}
