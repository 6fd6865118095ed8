using System.CommandLine;
using Wend.Cli.Output;
using Wend.Client;

namespace Wend.Cli.Commands;

internal sealed class SchemaCommand : ExampleCommand
{
    public SchemaCommand(Terminal terminal)
        : base(
            "schema",
            "Discover the structure of some files or, with none, of the database.",
            "wend schema guide site                    every label path, with counts and samples",
            "wend schema infer books > books.dtd       a DTD or graph schema that the data fits",
            "wend schema classes books.dtd --as csharp")
    {
        Subcommands.Add(Guide(terminal));
        Subcommands.Add(Infer(terminal));
        Subcommands.Add(Classes(terminal));
    }

    private enum SchemaForm
    {
        Dtd,
        Permitted,
        Required,
        Types,
    }

    private enum Mapping
    {
        Inlined,
        Ordered,
    }

    private enum ClassForm
    {
        Listing,
        CSharp,
    }

    private static Command Guide(Terminal terminal)
    {
        var command = new Command("guide", "Print the DataGuide: a row for each label path.");
        var output = command.AddChoice<GuideFormat>("--output", "How to print it [default: tree on a terminal, else jsonl]");
        return Reporting(command, terminal, _ => "guide", parsed => GuideWriter.For(parsed.GetValue(output), terminal));
    }

    private static Command Infer(Terminal terminal)
    {
        var command = new Command("infer", "Print a schema that the data conforms to.");
        var form = command.AddChoice<SchemaForm>(
            "--as", "A DTD, a graph schema of those edges, or of types [default: dtd if all is XML, else permitted]");
        return Reporting(
            command, terminal, parsed => $"infer {parsed.GetValue(form)}".ToLowerInvariant(), _ => new TextRowWriter(terminal));
    }

    private static Command Classes(Terminal terminal)
    {
        var command = new Command("classes", "Print the object schema of a DTD.");
        var file = command.AddArgument<string>("dtd", "The DTD's file", ArgumentArity.ExactlyOne);
        var mapping =
            command.AddChoice<Mapping>("--mapping", "Few classes with subclasses, or classes that keep order [default: inlined]");
        var (form, limitOptions) =
            (command.AddChoice<ClassForm>("--as", "How to print them [default: listing]"), new LimitOptions(command));
        command.SetAction(async (parsed, cancellation) =>
        {
            var (path, limits) = (parsed.GetRequiredValue(file), limitOptions.Read(parsed));
            var text = $"classes {SchemaQueries.Quoted(path)}"
                + (parsed.GetValue(mapping) == Mapping.Ordered ? " ordered" : "")
                + (parsed.GetValue(form) == ClassForm.CSharp ? " csharp" : "");
            await using var data = await Data.NoneAsync(limits);
            var query = SchemaQueries.WithFiles(new Query(text) { Language = QueryLanguage.Schema }, [path], limits);
            await RowPrinter.PrintAsync(data.Query(query), new TextRowWriter(terminal), cancellation);
        });
        return command;
    }

    private static Command Reporting(
        Command command, Terminal terminal, Func<ParseResult, string> request, Func<ParseResult, IRowWriter> writer)
    {
        var paths = command.AddArgument<string[]>("files", "Files and folders to read", ArgumentArity.ZeroOrMore);
        var (options, limits) = (new DataOptions(command, terminal), new LimitOptions(command));
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var data =
                await options.OpenAsync(parsed.GetValue(paths) ?? [], parsed, limits.Read(parsed), () => { }, cancellation);
            var summary = await RowPrinter.PrintAsync(
                data.Query(new Query(request(parsed)) { Language = QueryLanguage.Schema }), writer(parsed), cancellation);
            foreach (var warning in summary.Warnings) terminal.Warn(warning);
        });
        return command;
    }

    private sealed class TextRowWriter(Terminal terminal) : IRowWriter
    {
        private readonly List<string> _lines = [];

        public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows) => _lines.AddRange(rows.Select(row => new Row(row)["text"]!));

        // Escapes would change a label in a file, and half a schema would look whole.
        public void Finish() => terminal.PrintExactly(string.Join('\n', _lines));
    }
}
