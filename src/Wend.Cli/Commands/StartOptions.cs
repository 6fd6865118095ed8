using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;
using System.Text.RegularExpressions;
using Wend.Client;
using Wend.Formats;
using Wend.Formats.Files;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Cli.Commands;

/// <summary>The options that say where a query starts.</summary>
/// <param name="command">Gets the options.</param>
/// <param name="meaning">What <c>--from</c> does there, or null if the command takes its start as an argument.</param>
internal sealed partial class StartOptions(Command command, string? meaning)
{
    private readonly Option<string[]>? _from =
        meaning is null ? null : command.AddOption<string[]>("--from", "NAME", $"{meaning} (repeatable)");
    private readonly Option<string?> _file = command.AddOption<string?>(
        "--from-file", "FILE", "Start at the names in this file, or with - in standard input: one a line, or between NULs");

    /// <summary>A query with no start begins everywhere, so an empty list must be told in another way.</summary>
    public static Query Started(Query query, string[]? starts) =>
        starts is [] ? query with { Limit = 0 } : query with { From = starts ?? [] };

    public static ProblemException NeverARow() =>
        ProblemException.BadInput("the list of starts is empty, so this answer would never have a row");

    public bool HasFile(ParseResult parsed) => parsed.GetValue(_file) is not null;

    /// <summary>Null if none of the options is given. An empty list is no start at all.</summary>
    public string[]? Read(ParseResult parsed, string[] paths, Terminal terminal)
    {
        var named = parsed.ValueOf(_from) ?? [];
        WarnOfSecondStarts(parsed, paths, terminal);
        if (parsed.GetValue(_file) is not { } file) return named is [] ? null : named;
        if (file == FileSet.StandardInput && paths.Contains(FileSet.StandardInput))
        {
            throw ProblemException.BadInput("standard input can hold the starts or the data, but not both");
        }
        var list = file == FileSet.StandardInput
            ? TextFile.Decode(terminal.Input(), Format.Bare, encoding: "utf-8")
            : TextFile.Read(file, encoding: "utf-8");
        return [.. named.Union(NamesIn(list))];
    }

    private static IEnumerable<string> NamesIn(string list) => list.Contains('\0')
        ? list.Split('\0').Where(name => !string.IsNullOrWhiteSpace(name))
        : list.Split(['\r', '\n']).Where(line => !string.IsNullOrWhiteSpace(line)).Select(WithoutGitQuotes);

    // Git prints café.json as "caf\303\251.json". An RDF literal is quoted too, but has no such escape.
    private static string WithoutGitQuotes(string line)
    {
        if (line is not ['"', .. var quoted, '"'] || !OctalEscape().IsMatch(quoted)) return line;
        var bytes = GitEscape().Replace(GitPattern.BytesOf(quoted), escape => escape.Value[1..] switch
        {
            "t" => "\t",
            "n" => "\n",
            [var plain] => $"{plain}",
            var octal => $"{(char)Convert.ToByte(octal, 8)}",
        });
        return Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(bytes));
    }

    // What a shell makes of --from $(git diff --name-only).
    private static void WarnOfSecondStarts(ParseResult parsed, string[] paths, Terminal terminal)
    {
        foreach (var (option, start, next) in parsed.Tokens.Zip(parsed.Tokens.Skip(1), parsed.Tokens.Skip(2)))
        {
            var isFileAfterStart = option is { Type: TokenType.Option, Value: "--from" }
                && paths.Contains(next.Value) && File.Exists(next.Value) && Archives.KindByName(next.Value) is null;
            var looksLikeFile = File.Exists(start.Value) || Path.GetExtension(start.Value) == Path.GetExtension(next.Value);
            if (isFileAfterStart && looksLikeFile && SourceName.Normalise(start.Value) != SourceName.Normalise(next.Value))
            {
                terminal.Warn(
                    $"{next.Value} is a file to read, and no start; repeat --from for each start, or list them in --from-file");
            }
        }
    }

    [GeneratedRegex(@"\\[0-3][0-7]{2}")]
    private static partial Regex OctalEscape();

    [GeneratedRegex(@"\\([0-3][0-7]{2}|.)")]
    private static partial Regex GitEscape();
}
