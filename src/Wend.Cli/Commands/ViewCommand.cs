using System.CommandLine;
using Wend.Cli.Output;
using Wend.Graph;

namespace Wend.Cli.Commands;

internal sealed class ViewCommand : ExampleCommand
{
    public ViewCommand(Terminal terminal)
        : base(
            "view",
            "Keep a query's answer current, for 'wend watch' and other subscribers.",
            "wend view create broken '_*.a.@href[=> and not ->]'",
            "wend view ls")
    {
        Subcommands.Add(Create(terminal));
        Subcommands.Add(Show(terminal));
        Subcommands.Add(List(terminal));
        Subcommands.Add(Drop(terminal));
    }

    private static Argument<string> AddName(Command command) =>
        command.AddArgument<string>("name", "The view", ArgumentArity.ExactlyOne);

    private static Command Create(Terminal terminal)
    {
        var command = new Command("create", "Create or redefine a view, and fill it.");
        var (name, query) = (AddName(command), new QueryOptions(command, QueryUse.View));
        var (options, limits) = (new DatabaseOptions(command, mayCreate: true), new LimitOptions(command));
        command.SetAction(async (parsed, cancellation) =>
        {
            if (query.Paths(parsed).Length > 0)
            {
                throw ProblemException.BadInput("a view is on the database; 'wend watch QUERY FOLDER' follows files");
            }
            var asked = query.Read(parsed, FileNames.None, terminal);
            await using var database = await options.OpenAsync(parsed, cancellation, create: true, limits.Read(parsed));
            var version = await database.CreateViewAsync(parsed.GetRequiredValue(name), asked, cancellation);
            terminal.Print($"version {version}: view created");
        });
        return command;
    }

    private static Command Show(Terminal terminal)
    {
        var command = new Command("show", "Print a view's rows.");
        var (name, output, options) = (AddName(command), new OutputOptions(command), new DatabaseOptions(command));
        var at = PastOption.At(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            var view = parsed.GetRequiredValue(name);
            var rows = at.Read(parsed) is { } version ? database.ReadViewAt(version, view) : database.ReadView(view);
            await RowPrinter.PrintAsync(rows, RowPrinter.WriterFor(output.Read(parsed), () => null, terminal), cancellation);
        });
        return command;
    }

    private static Command List(Terminal terminal)
    {
        var command = new Command("ls", "List the views, with their rows, version, lag, memory and state.");
        var (output, options) = (new OutputOptions(command), new DatabaseOptions(command));
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            var views = await database.ListViewsAsync(cancellation).ToListAsync(cancellation);
            string[] columns = ["name", "query", "rows", "version", "lag", "memory"];

            // Scripts read CSV by position, so it keeps its columns.
            var format = output.Read(parsed);
            RowPrinter.Print(views, format == OutputFormat.Csv ? columns : [.. columns, "state"], format, terminal);
            foreach (var view in views.Where(view => view.Failure is not null))
            {
                terminal.Warn($"the view '{view.Name}' has stopped: {view.Failure}");
            }
        });
        return command;
    }

    private static Command Drop(Terminal terminal)
    {
        var command = new Command("drop", "Drop a view, which ends its subscriptions.");
        var (name, options) = (AddName(command), new DatabaseOptions(command));
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            terminal.Print($"version {await database.DropViewAsync(parsed.GetRequiredValue(name), cancellation)}: view dropped");
        });
        return command;
    }
}
