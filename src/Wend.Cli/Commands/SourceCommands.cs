using System.CommandLine;
using Wend.Cli.Output;
using Wend.Client;

namespace Wend.Cli.Commands;

internal sealed class ListCommand : ExampleCommand
{
    public ListCommand(Terminal terminal)
        : base("ls", "List the sources.", "wend ls site/")
    {
        var prefix = this.AddArgument<string?>("prefix", "What their names start with", ArgumentArity.ZeroOrOne);
        var output = new OutputOptions(this);
        var options = new DatabaseOptions(this);
        SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            var sources = await database.ListAsync(parsed.GetValue(prefix) ?? "", cancellation).ToListAsync(cancellation);
            RowPrinter.Print(sources, ["name", "format", "bytes", "version"], output.Read(parsed), terminal);
        });
    }
}

internal sealed class GetCommand : ExampleCommand
{
    public GetCommand(Terminal terminal)
        : base("get", "Print a document as it was loaded, or a graph written anew.", "wend get site/index.html")
    {
        var name = this.AddArgument<string>("name", "The source", ArgumentArity.ExactlyOne);
        var options = new DatabaseOptions(this);
        SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            await using var screen = terminal.OutputIsScreen ? new SafeScreen(terminal.Output) : null;
            await database.GetAsync(parsed.GetRequiredValue(name), Destination, cancellation);

            Stream Destination(SourceInfo source)
            {
                if (source.Format == "bare") terminal.Warn($"{source.Name} is of no known format, so only its name was kept");
                return screen ?? terminal.Output;
            }
        });
    }
}

internal sealed class DeleteCommand : ExampleCommand
{
    public DeleteCommand(Terminal terminal)
        : base("delete", "Delete sources, as one new version.", "wend delete site/draft.html")
    {
        var names = this.AddArgument<string[]>("names", "The sources, which must all exist", ArgumentArity.OneOrMore);
        var options = new DatabaseOptions(this);
        SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            var batch = new WriteBatch { Delete = [.. parsed.GetRequiredValue(names).Distinct()], DeleteMustExist = true };
            var written = await database.WriteAsync(batch, null, cancellation);
            terminal.Print($"version {written.Version}: {batch.Delete.Count} deleted");
        });
    }
}
