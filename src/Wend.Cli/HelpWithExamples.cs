using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Wend.Cli;

/// <summary>A command whose help ends with examples.</summary>
internal abstract class ExampleCommand(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;
}

internal sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static void Install(RootCommand root)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);

        // What starts with a slash is an XPath or a file.
        help.Aliases.Remove("/h");
        help.Aliases.Remove("/?");
    }

    public override int Invoke(ParseResult parseResult)
    {
        var status = standard.Invoke(parseResult);
        var command = parseResult.CommandResult.Command;
        var examples = (command as ExampleCommand ?? command.Parents.OfType<ExampleCommand>().FirstOrDefault()) is { } own
            ? own.Examples
            : command.Subcommands.OfType<ExampleCommand>().SelectMany(inner => inner.Examples.Take(1));
        parseResult.InvocationConfiguration.Output.WriteLine(string.Join("\n  ", Aligned([.. examples]).Prepend("Examples:")));
        return status;
    }

    // Two spaces set a remark apart from its example.
    private static IEnumerable<string> Aligned(string[] examples)
    {
        var parts = Array.ConvertAll(examples, example => example.Split("  ", 2, StringSplitOptions.TrimEntries));
        var width = parts.Where(some => some.Length == 2).Select(some => some[0].Length).DefaultIfEmpty().Max();
        return parts.Select(some => some is [var command, var remark] ? $"{command.PadRight(width)}  {remark}" : some[0]);
    }
}
