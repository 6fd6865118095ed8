using System.CommandLine;
using Wend.Cli.Output;
using Wend.Graph;

namespace Wend.Cli.Commands;

/// <summary>The options that say how rows are printed.</summary>
/// <param name="command">Gets the options.</param>
/// <param name="more">The formats that it has besides those of any rows.</param>
internal sealed class OutputOptions(Command command, params OutputFormat[] more)
{
    private readonly Option<OutputFormat?> _format = command.AddChoice(
        "--output",
        $"How to print rows [default: {(more.Contains(OutputFormat.Report) ? "report" : "table")} on a terminal, else jsonl]",
        [OutputFormat.Table, OutputFormat.Jsonl, OutputFormat.Csv, OutputFormat.Xml, OutputFormat.Lines, .. more]);
    private readonly Option<bool> _null = AddNull(command);

    public OutputFormat? Read(ParseResult parsed) => (parsed.GetValue(_format), parsed.GetValue(_null)) switch
    {
        (var format, false) => format,
        (null or OutputFormat.Lines, true) => OutputFormat.LinesWithNul,
        _ => throw ProblemException.BadInput("-0 goes only with --output lines"),
    };

    private static Option<bool> AddNull(Command command)
    {
        var option = new Option<bool>("--null", "-0") { Description = "Print lines, and end each with a NUL, as xargs -0 reads" };
        command.Options.Add(option);
        return option;
    }
}
