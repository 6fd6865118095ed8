using System.CommandLine;
using Wend.Cli.Output;
using Wend.Client;
using Wend.Graph;

namespace Wend.Cli.Commands;

internal sealed class ListCommand : ExampleCommand
{
    public ListCommand(Terminal terminal)
        : base("ls", "List the sources.", "wend ls site/", "wend ls --stats")
    {
        var prefix = this.AddArgument<string?>("prefix", "What their names start with", ArgumentArity.ZeroOrOne);
        var stats = this.AddOption<bool>("--stats", null, "List instead what each site takes on disk and in memory");
        var (at, output) = (PastOption.At(this), new OutputOptions(this));
        var options = new DatabaseOptions(this);
        SetAction(async (parsed, cancellation) =>
        {
            if (parsed.GetValue(stats) && (parsed.GetValue(prefix) is not null || at.Read(parsed) is not null))
            {
                throw ProblemException.BadInput("--stats is for the whole database as it is, so it takes no prefix or --at");
            }
            await using var database = await options.OpenAsync(parsed, cancellation);
            if (parsed.GetValue(stats))
            {
                PrintSizes(await database.DescribeAsync(cancellation), output.Read(parsed), terminal);
                return;
            }
            var sources = await at.ListAsync(database, parsed.GetValue(prefix) ?? "", parsed, cancellation)
                .ToListAsync(cancellation);
            RowPrinter.Print(sources, ["name", "format", "bytes", "version"], output.Read(parsed), terminal);
        });
    }

    private static void PrintSizes(ClusterInfo database, OutputFormat? format, Terminal terminal)
    {
        var rows = database.Sites.Select(
            site => new
            {
                site.Site,
                site.Sources,
                site.Nodes,
                site.Edges,
                site.Segments,
                Disk = site.SegmentBytes,
                Memory = site.Bytes
            });
        RowPrinter.Print(rows, ["site", "sources", "nodes", "edges", "segments", "disk", "memory"], format, terminal);
        terminal.Tell(
            $"on disk: {database.DatabaseBytes ?? 0:N0} bytes in SQL, and {database.Sites.Sum(site => site.SegmentBytes):N0} "
            + $"in segments; in memory: {database.Sites.Sum(site => site.Bytes):N0}");
    }
}

internal sealed class GetCommand : ExampleCommand
{
    public GetCommand(Terminal terminal)
        : base("get", "Print a document as it was loaded, or a graph written anew.", "wend get site/index.html")
    {
        var name = this.AddArgument<string>("name", "The source", ArgumentArity.ExactlyOne);
        var (at, options) = (PastOption.At(this), new DatabaseOptions(this));
        SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            await using var screen = terminal.OutputIsScreen ? new SafeScreen(terminal.Output) : null;
            await (at.Read(parsed) is { } version
                ? database.GetAtAsync(version, parsed.GetRequiredValue(name), Destination, cancellation)
                : database.GetAsync(parsed.GetRequiredValue(name), Destination, cancellation));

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
