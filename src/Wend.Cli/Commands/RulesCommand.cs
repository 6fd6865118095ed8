using System.CommandLine;
using Wend.Cli.Output;
using Wend.Client;
using Wend.Engine.Lowering.Rules;
using Wend.Formats;
using Wend.Formats.Text;
using Wend.Languages;

namespace Wend.Cli.Commands;

/// <summary>A stored program is a source like any other, so these only save the typing of its format and its extension.</summary>
internal sealed class RulesCommand : ExampleCommand
{
    private const string Extension = ".rules";

    public static readonly string FormatName = FormatNames.NameOf(Format.Rules);

    public RulesCommand(Terminal terminal)
        : base(
            "rules",
            "Store programs whose predicates with two arguments become labels that paths and select can follow.",
            "wend rules add npm npm.rules",
            "wend query 'dependsOn+' --from app/package.json")
    {
        Subcommands.Add(Add(terminal));
        Subcommands.Add(List(terminal));
        Subcommands.Add(Drop(terminal));
    }

    private static Argument<string> AddName(Command command) =>
        command.AddArgument<string>("name", "The program", ArgumentArity.ExactlyOne);

    private static string SourceOf(string name) => name.EndsWith(Extension, StringComparison.Ordinal) ? name : name + Extension;

    private static Command Add(Terminal terminal)
    {
        var command = new Command("add", "Store or replace a program, as the source NAME.rules.");
        var (name, file) = (AddName(command), command.AddArgument<string>("file", "The rules", ArgumentArity.ExactlyOne));
        var (options, limits) = (new DatabaseOptions(command, mayCreate: true), new LimitOptions(command));
        command.SetAction(async (parsed, cancellation) =>
        {
            var program = new StoredProgram(parsed.GetRequiredValue(file), TextFile.Read(parsed.GetRequiredValue(file)));
            program.Check(limits.Read(parsed));
            await using var database = await options.OpenAsync(parsed, cancellation, create: true, limits.Read(parsed));
            var version = await database.PutAsync(SourceOf(parsed.GetRequiredValue(name)), program.Text, cancellation);
            var derived = program.Offer.Labels.Concat(program.Offer.Documents.Select(QueryText.Quote));
            terminal.Print($"version {version}: derives {string.Join(", ", derived)}");
        });
        return command;
    }

    private static Command List(Terminal terminal)
    {
        var command = new Command("ls", "List the programs. 'wend get NAME.rules' prints one.");
        var (at, output, options) = (PastOption.At(command), new OutputOptions(command), new DatabaseOptions(command));
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            var programs = await at.ListAsync(database, "", parsed, cancellation).Where(source => source.Format == FormatName)
                .ToListAsync(cancellation);
            RowPrinter.Print(programs, ["name", "bytes", "version"], output.Read(parsed), terminal);
        });
        return command;
    }

    private static Command Drop(Terminal terminal)
    {
        var command = new Command("drop", "Drop a program, and with it its edges.");
        var (name, options) = (AddName(command), new DatabaseOptions(command));
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            var version = await database.DeleteAsync(SourceOf(parsed.GetRequiredValue(name)), cancellation);
            terminal.Print($"version {version}: rules dropped");
        });
        return command;
    }
}
