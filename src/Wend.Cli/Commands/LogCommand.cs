using System.CommandLine;
using Wend.Cli.Output;

namespace Wend.Cli.Commands;

internal sealed class LogCommand : ExampleCommand
{
    public LogCommand(Terminal terminal)
        : base(
            "log",
            "List the versions that the database has kept, newest first, with what each put and deleted.",
            "wend log --limit 10",
            "wend log site/index.html     only those that changed this source")
    {
        var source = this.AddArgument<string?>("source", "List only the changes to this one", ArgumentArity.ZeroOrOne);
        var limit = this.AddNumber("--limit", "N", "List at most this many", int.MaxValue);
        var (output, options) = (new OutputOptions(this), new DatabaseOptions(this));
        SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            var entries = await database.LogAsync(parsed.GetValue(source), cancellation)
                .Take(parsed.GetValue(limit) ?? int.MaxValue).ToListAsync(cancellation);
            RowPrinter.Print(entries, ["version", "time", "put", "deleted"], output.Read(parsed), terminal);
            if (entries is [.., { Oldest: true, Version: var oldest }] && terminal.ErrorsIsScreen)
            {
                terminal.Tell($"the history begins at version {oldest}, which lists all that there was then");
            }
        });
    }
}
