using System.CommandLine;
using Akka.Configuration;
using Akka.Configuration.Hocon;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Cli.Commands;

/// <summary>
/// A server's options in HOCON, each under its name without the dashes, at the top or in a section <c>wend</c>. Any other section
/// is for Akka.
/// </summary>
internal sealed class ConfigFile(Command command)
{
    private const string OwnSection = "wend";

    private readonly Option<string?> _path =
        command.AddOption<string?>("--config", "FILE", "HOCON or JSON with any of these options, and a cluster's Akka settings");

    /// <summary>Empty if no file is given.</summary>
    public string Text(ParseResult parsed) => parsed.GetValue(_path) is { } path ? TextFile.Read(path) : "";

    /// <summary>The file's settings as arguments, except for the options that have been given in another way.</summary>
    public string[] Arguments(ParseResult parsed)
    {
        var (path, text) = (parsed.GetValue(_path), Text(parsed));
        List<string> arguments = [];
        foreach (var (key, value) in SettingsIn(text, path))
        {
            if (command.Options.FirstOrDefault(known => known.Name == $"--{key}" && known != _path) is not { } option)
            {
                var isVariable = text.Contains($"${{{key}}}", StringComparison.Ordinal);
                if (isVariable) continue;
                throw ProblemException.BadInput($"{path}: there is no option '{key}'; 'wend serve --help' lists them");
            }
            if (parsed.GetResult(option) is { Implicit: false }) continue;

            var values = value.IsString() ? [value] : value.GetArray();
            if (values.Any(item => item.GetString() is null) || (!value.IsString() && !option.ValueType.IsArray))
            {
                var wanted = option.ValueType.IsArray ? "a list of values" : "one value";
                throw ProblemException.BadInput($"{path}: '{key}' takes {wanted}");
            }
            arguments.AddRange(values.Select(item => $"{option.Name}={TextOf(item, option)}"));
        }
        return [.. arguments];
    }

    private static string TextOf(HoconValue value, Option option) => (option.ValueType == typeof(bool), value.GetString()) switch
    {
        (true, "on" or "yes") => "true",
        (true, "off" or "no") => "false",
        (_, var text) => text,
    };

    private static IEnumerable<KeyValuePair<string, HoconValue>> SettingsIn(string text, string? path)
    {
        try
        {
            var top = ConfigurationFactory.ParseString(text).Root.GetObject()?.Items ?? [];
            var own = top.GetValueOrDefault(OwnSection)?.GetObject()?.Items ?? [];
            return own.UnionBy(top.Where(setting => !setting.Value.IsObject()), setting => setting.Key);
        }
        catch (Exception error) when (error is FormatException or ConfigurationException)
        {
            throw ProblemException.BadInput(
                $"{path} is not valid HOCON: {error.Message.TrimEnd('.')}; a value with a colon needs double quotes");
        }
    }
}
