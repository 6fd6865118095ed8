using System.CommandLine;
using System.Text.Json;
using Wend.Graph;

namespace Wend.Cli.Commands;

internal sealed class ParameterOption(Command command)
{
    private readonly Option<string[]> _given = command.AddOption<string[]>(
        "--param", "NAME=VALUE", "A JSON number, boolean or string, or else plain text; NAME[] adds to a list (repeatable)");

    public Dictionary<string, object> Read(ParseResult parsed, Terminal terminal)
    {
        Dictionary<string, object> parameters = [];
        foreach (var binding in parsed.GetValue(_given) ?? [])
        {
            if (binding.Split('=', 2) is not [var name, var text])
            {
                throw ProblemException.BadInput($"--param takes NAME=VALUE, not '{binding}'");
            }
            if (name is [.. var ofList, '[', ']'])
            {
                if (parameters.GetValueOrDefault(ofList) is not List<object> list) parameters[ofList] = list = [];
                list.Add(ValueOf(text));
                continue;
            }
            if (parameters.ContainsKey(name))
            {
                terminal.Warn($"--param {name} is given more than once, and only the last counts; {name}[]=VALUE makes a list");
            }
            parameters[name] = ValueOf(text);
        }
        return parameters;
    }

    private static object ValueOf(string text)
    {
        try
        {
            var json = JsonElement.Parse(text);
            return json.ValueKind is JsonValueKind.Object or JsonValueKind.Array or JsonValueKind.Null ? text : json;
        }
        catch (JsonException)
        {
            return text;
        }
    }
}
