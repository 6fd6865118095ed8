using System.CommandLine;
using System.Diagnostics;
using Wend.Cli.Commands;
using Wend.Cli.Commands.Links;
using Wend.Client;
using Wend.Cluster.Messages;
using Wend.Graph;

namespace Wend.Cli;

/// <summary>
/// The whole command line: parses it, runs the command, and turns any failure into one message and an exit status.
/// </summary>
internal static class WendCommand
{
    // Response files are off, since a query may well start with @.
    private static readonly ParserConfiguration Parsing = new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false };

    /// <summary>In the order of the help.</summary>
    private static readonly OrderedDictionary<string, Func<Terminal, Command>> Commands = new()
    {
        ["links"] = terminal => new LinksCommand(terminal),
        ["needs"] = ReachCommand.Needs,
        ["used-by"] = ReachCommand.UsedBy,
        ["orphans"] = terminal => new OrphansCommand(terminal),
        ["route"] = terminal => new RouteCommand(terminal),
        ["cycles"] = terminal => new CyclesCommand(terminal),
        ["search"] = QueryCommand.OfWords,
        ["query"] = QueryCommand.OfQueries,
        ["explain"] = terminal => new ExplainCommand(terminal),
        ["transform"] = terminal => new TransformCommand(terminal),
        ["build"] = terminal => new BuildCommand(terminal),
        ["schema"] = terminal => new SchemaCommand(terminal),
        ["check"] = terminal => new CheckCommand(terminal),
        ["load"] = terminal => new LoadCommand(terminal),
        ["ls"] = terminal => new ListCommand(terminal),
        ["get"] = terminal => new GetCommand(terminal),
        ["log"] = terminal => new LogCommand(terminal),
        ["delete"] = terminal => new DeleteCommand(terminal),
        ["view"] = terminal => new ViewCommand(terminal),
        ["rules"] = terminal => new RulesCommand(terminal),
        ["watch"] = terminal => new WatchCommand(terminal),
        ["backup"] = terminal => new BackupCommand(terminal),
        ["restore"] = terminal => new RestoreCommand(terminal),
        ["verify"] = terminal => new VerifyCommand(terminal),
        ["serve"] = terminal => new ServeCommand(terminal),
        ["cluster"] = terminal => new ClusterCommand(terminal),
        ["queries"] = terminal => new QueriesCommand(terminal),
        ["cancel"] = terminal => new CancelCommand(terminal),
        ["completion"] = terminal => new CompletionCommand(terminal),
    };

    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken cancellation = default)
    {
        try
        {
            var root = Build(terminal, arguments.FirstOrDefault());
            var parsed = Parse(root, arguments.Length == 0 ? ["--help"] : arguments, terminal);
            await using var output = Terminal.TextOver(terminal.Output);
            var invocation = new InvocationConfiguration
            {
                Output = output,
                Error = terminal.Errors,
                EnableDefaultExceptionHandler = false,

                // After Ctrl-C or SIGTERM, a server gets time to finish its requests and hand its sites over.
                ProcessTerminationTimeout = TimeSpan.FromSeconds(parsed.CommandResult.Command is ServeCommand ? 120 : 2),
            };
            return await parsed.InvokeAsync(invocation, cancellation);
        }
        catch (OperationCanceledException)
        {
            return ExitStatus.Interrupted;
        }
        catch (IOException error) when (Terminal.IsClosedPipe(error))
        {
            return ExitStatus.Done;
        }
        catch (Exception error)
        {
            var failure = error switch
            {
                WendException known => known,
                ProblemException problem => problem.ToPublic(),
                OutOfMemoryException => new WendException(WendError.OverLimit, "out of memory"),
                IOException or UnauthorizedAccessException => new WendException(WendError.Unavailable, error.Message),
                _ => new WendException(WendError.Unavailable, $"internal error: {error.Message}"),
            };
            terminal.Tell($"error: {failure.Message}");
            return ExitStatus.Of(failure.Error);
        }
    }

    // Making all the commands would be a tenth of the time that a small query takes.
    private static RootCommand Build(Terminal terminal, string? firstArgument)
    {
        var root = new RootCommand("Ask what reaches what in linked documents: HTML, Markdown, XML, JSON, YAML, CSV and RDF.");
        var isNamed = Commands.ContainsKey(firstArgument ?? "");
        foreach (var (name, make) in Commands)
        {
            if (isNamed && name != firstArgument) continue;
            root.Add(make(terminal));
            Debug.Assert(root.Subcommands[^1].Name == name, "a command is listed under its own name");
        }
        HelpWithExamples.Install(root);
        return root;
    }

    // Variables such as WEND_KEY may well be set for something else, and would change what is stored or printed.
    private static bool MustBeTyped(Command command, Option option) => (command, option.Name)
        is (_, "--key" or "--find" or "--within" or "--by") or (ListCommand, "--stats") or (not CheckCommand, "--schema");

    private static ParseResult Parse(RootCommand root, string[] arguments, Terminal terminal)
    {
        var parsed = root.Parse(arguments, Parsing);
        var end = Array.IndexOf(arguments, "--") is >= 0 and var dashes ? dashes : arguments.Length;

        // A database named on the command line wins over one of the other kind in the environment.
        var namesDatabase = arguments[..end].Any(argument => argument.Split('=')[0] is "--db" or "--server");
        string[] inherited = [.. parsed.CommandResult.Command.Options
            .Where(option => !(namesDatabase && option.Name is "--db" or "--server"))
            .Where(option => !MustBeTyped(parsed.CommandResult.Command, option))
            .Where(option => option.Action is null && parsed.GetResult(option) is null or { Implicit: true })
            .Select(option =>
                (option.Name, Value: terminal.Variable("WEND_" + option.Name[2..].Replace('-', '_').ToUpperInvariant())))
            .Where(option => !string.IsNullOrEmpty(option.Value))
            .Select(option => $"{option.Name}={option.Value}")];
        ParseResult With(string[] more) => root.Parse([.. arguments[..end], .. more, .. arguments[end..]], Parsing);
        if (inherited.Length > 0) parsed = With(inherited);
        if (parsed is { Errors: [], CommandResult.Command: ServeCommand serve }
            && serve.ArgumentsFromFile(parsed) is [_, ..] filed)
        {
            parsed = With([.. inherited, .. filed]);
        }

        // The library takes an unknown option for an argument, which would then be reported as a missing file.
        var unknown = parsed.CommandResult.Children.OfType<System.CommandLine.Parsing.ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .FirstOrDefault(token => token.Value is ['-', '-', ..] && Array.IndexOf(arguments, token.Value) < end);
        var complaint = unknown is not null
            ? $"unknown option '{unknown.Value}'"
            : parsed.Errors is [.., var last] ? last.Message.TrimEnd('.') : null;
        var command =
            string.Concat(parsed.Tokens.Where(token => token.Type == System.CommandLine.Parsing.TokenType.Command)
                .Select(token => token.Value + " "));
        return complaint is null ? parsed : throw ProblemException.BadInput($"{complaint}; see 'wend {command}--help'");
    }
}
