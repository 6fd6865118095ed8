using System.Text;
using Wend.Cli.Output;
using Wend.Client;
using Wend.Formats.Text;

namespace Wend.Cli.Findings;

/// <summary>Findings for people, as <c>file:line: message</c>. Those that one change would mend are together.</summary>
internal sealed class ReportWriter(FileNames names, Terminal terminal) : IRowWriter
{
    private readonly List<Finding> _findings = [];

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows) =>
        _findings.AddRange(rows.Select(row => Finding.Of(new Row(row), names)));

    public void Finish()
    {
        var byCause = _findings.ToLookup(finding => finding.Cause);
        var report = new StringBuilder();
        foreach (var (cause, heading) in Finding.Headings.Where(known => byCause.Contains(known.Cause)))
        {
            report.Append(heading).Append(" (").Append(byCause[cause].Count()).Append(")\n");
            var byReason = byCause[cause].GroupBy(finding => finding.Reason).OrderByDescending(group => group.Count());
            foreach (var finding in byReason.SelectMany(group => group)) report.Append(LineOf(finding)).Append('\n');
            report.Append('\n');
        }
        terminal.Output.Write(Encoding.UTF8.GetBytes(report.ToString()));
    }

    private static string LineOf(Finding finding) => SafeText.Of(finding switch
    {
        { Path: null } => finding.Message,
        { Line: null } => $"{finding.Path}: {finding.Message}",
        _ => $"{finding.Path}:{finding.Line}: {finding.Message}",
    }).Replace("\n", @"\n");
}
