using System.CommandLine;
using Wend.Cli.Commands;
using Wend.Cli.Output;

namespace Wend.Cli.Findings;

/// <summary>The options that say which findings are reported, and how.</summary>
internal sealed class FindingOptions(Command command)
{
    private readonly Option<string[]> _ignore =
        command.AddOption<string[]>("--ignore", "GLOB", "Pass over links to such targets (repeatable)");
    private readonly Option<string?> _baseline =
        command.AddOption<string?>("--baseline", "FILE", "Report only what these JSON Lines of an earlier run lack");
    private readonly Option<bool> _external =
        command.AddOption<bool>("--external", null, "List instead the links that leave, for another tool to try");

    public PastOption Since { get; } = PastOption.Since(command);

    public OutputOptions Output { get; } = new(command, OutputFormat.Report, OutputFormat.Sarif, OutputFormat.Github);

    public bool ListsExternal(ParseResult parsed) => parsed.GetValue(_external);

    public FindingPrinter Read(ParseResult parsed, FileNames names, Terminal terminal)
    {
        var baseline = parsed.GetValue(_baseline) is { } path ? new Baseline(path) : null;
        var filter = new FindingFilter(parsed.GetValue(_ignore) ?? [], baseline, names);
        return new FindingPrinter(Output.Read(parsed), filter, names, terminal, areViolations: !ListsExternal(parsed))
        {
            Since = Since.Read(parsed),
        };
    }
}
