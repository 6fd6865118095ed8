using System.CommandLine;
using System.Globalization;
using Wend.Graph;

namespace Wend.Cli.Commands;

/// <summary>Shorthand for declaring options, each of which adds itself to a command.</summary>
internal static class Options
{
    /// <summary>The help's first column is as wide as its widest entry.</summary>
    private const int WidestChoices = 60;

    public static Option<T> AddOption<T>(this Command command, string name, string? valueName, string description)
    {
        var option = new Option<T>(name) { Description = description, HelpName = valueName };
        command.Options.Add(option);
        return option;
    }

    /// <summary>The value of an option that the command may not have.</summary>
    public static T? ValueOf<T>(this ParseResult parsed, Option<T>? option) => option is null ? default : parsed.GetValue(option);

    public static Argument<T> AddArgument<T>(this Command command, string name, string description, ArgumentArity arity)
    {
        var argument = new Argument<T>(name) { Description = description, Arity = arity };
        command.Arguments.Add(argument);
        return argument;
    }

    /// <summary>An option that takes the lower-case name of one of some values of an enum, or by default of all.</summary>
    public static Option<T?> AddChoice<T>(this Command command, string name, string description, T[]? offered = null)
        where T : struct, Enum
    {
        var names = NamesOf(offered ?? Enum.GetValues<T>());
        var choices = string.Join('|', names);
        var option = choices.Length <= WidestChoices
            ? command.AddOption<T?>(name, choices, description)
            : command.AddOption<T?>(name, "NAME", $"{description}: {string.Join(", ", names)}");
        option.CompletionSources.Clear();
        option.CompletionSources.Add(names);
        option.CustomParser = result => ChoicesIn<T>(result, name, names) is [.., var last] ? last : null;
        return option;
    }

    /// <summary>The same, for an option that can be repeated.</summary>
    public static Option<T[]> AddChoices<T>(this Command command, string name, string description)
        where T : struct, Enum
    {
        var names = NamesOf(Enum.GetValues<T>());
        var option = command.AddOption<T[]>(name, string.Join('|', names), description);
        option.CompletionSources.Clear();
        option.CompletionSources.Add(names);
        option.CustomParser = result => ChoicesIn<T>(result, name, names);
        return option;
    }

    /// <summary>An option that takes a number from 0 to <paramref name="most"/>.</summary>
    public static Option<T?> AddNumber<T>(this Command command, string name, string valueName, string description, T most)
        where T : struct, System.Numerics.INumber<T>
    {
        var option = command.AddOption<T?>(name, valueName, description);
        option.CustomParser = result =>
        {
            var given = result.Tokens[^1].Value;
            if (T.TryParse(given, CultureInfo.InvariantCulture, out var number) && number >= T.Zero && number <= most)
            {
                return number;
            }
            result.AddError($"{name} takes a number from 0 to {most}, not '{given}'");
            return null;
        };
        return option;
    }

    private static string[] NamesOf<T>(T[] values)
        where T : struct, Enum => Array.ConvertAll(values, value => value.ToString().ToLowerInvariant());

    private static T[] ChoicesIn<T>(System.CommandLine.Parsing.ArgumentResult result, string name, string[] names)
        where T : struct, Enum
    {
        string[] given = [.. result.Tokens.Select(token => token.Value)];
        if (given.Except(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is not { } unknown)
        {
            return Array.ConvertAll(given, choice => Enum.Parse<T>(choice, ignoreCase: true));
        }
        result.AddError($"{name} takes {string.Join(", ", names)}, not '{unknown}'");
        return [];
    }
}

/// <summary>An option <c>--max-NAME</c> for each limit.</summary>
internal sealed class LimitOptions(Command command)
{
    private readonly (Limit Limit, Option<long?> Option)[] _options = [.. Limit.All.Select(limit =>
        (limit, command.AddNumber(
            $"--max-{limit.Name}", "N", $"The most {limit.Meaning} [default: {limit.Default}]", limit.Ceiling)))];

    public Limits Read(ParseResult parsed) =>
        _options.Aggregate(Limits.Default, (limits, entry) =>
            parsed.GetValue(entry.Option) is { } value ? limits.With(entry.Limit, value) : limits);
}
