using System.CommandLine;
using Wend.Cli.Output;

namespace Wend.Cli.Commands;

internal sealed class QueriesCommand : ExampleCommand
{
    private static readonly string[] Columns = ["id", "seconds", "memory", "member", "client", "view", "query"];

    public QueriesCommand(Terminal terminal)
        : base(
            "queries",
            "List the queries and view fills that a server or cluster is running, oldest first.",
            "wend queries --server http://127.0.0.1:7700")
    {
        var (output, options) = (new OutputOptions(this), new DatabaseOptions(this));
        SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            var format = output.Read(parsed);
            var writer = format is OutputFormat.Lines or OutputFormat.LinesWithNul
                ? new LinesWriter(format, terminal, "id")
                : RowPrinter.WriterFor(format, () => Columns, terminal);
            var summary = await RowPrinter.PrintAsync(database.ListQueries(), writer, cancellation);
            foreach (var warning in summary.Warnings) terminal.Warn(warning);
        });
    }
}

internal sealed class CancelCommand : ExampleCommand
{
    public CancelCommand(Terminal terminal)
        : base("cancel", "Stop a query or a view's fill.", "wend cancel 5f3a09c1be27 --server http://127.0.0.1:7700")
    {
        var id = this.AddArgument<string>("id", "As 'wend queries' lists it", ArgumentArity.ExactlyOne);
        var options = new DatabaseOptions(this);
        SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            await database.CancelQueryAsync(parsed.GetRequiredValue(id), cancellation);
            terminal.Print($"cancelled {parsed.GetValue(id)}");
        });
    }
}
