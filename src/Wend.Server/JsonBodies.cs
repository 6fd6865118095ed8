using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using System.Text.RegularExpressions;
using Wend.Client;
using Wend.Client.Http;
using Wend.Engine.Paths.Advice;

namespace Wend.Server;

/// <summary>Reads a request's JSON, and tells its faults in the API's terms, where the serializer would name types.</summary>
internal static partial class JsonBodies
{
    public static T Read<T>(Stream json)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, Wire.Json) ?? throw Bad("the body must be an object");
        }
        catch (JsonException error)
        {
            throw Bad(error.InnerException is JsonException syntax ? NotJson(syntax) : MismatchAt(error.Path ?? "$", typeof(T)));
        }
    }

    public static string NotJson(JsonException error) =>
        $"the body is not JSON, at line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}: "
        + Advice().Replace(error.Message, "");

    /// <summary>Later releases add members, so an unknown one is not refused.</summary>
    public static string[] WarningsOf(QueryBody body) =>
        [.. (body.Unknown ?? []).Keys.Select(name => $"a query {HasNo(name, Wire.Json.GetTypeInfo(typeof(QueryBody)))}")];

    private static WendException Bad(string message) => new(WendError.BadInput, message);

    private static string HasNo(string member, JsonTypeInfo owner)
    {
        var known = owner.Properties.Where(property => !property.IsExtensionData).Select(property => property.Name);
        var hint = LabelAdvice.Nearest(member, known) is [var meant, ..] ? $"; did you mean '{meant}'?" : "";
        return $"has no member '{member}'{hint}";
    }

    private static string MismatchAt(string path, Type top)
    {
        var (type, place) = (Wire.Json.GetTypeInfo(top), "the body");
        foreach (Match step in Steps().Matches(path))
        {
            var name = step.Groups["name"].Value;
            var member = type.Properties.FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            var inner = type.ElementType ?? member?.PropertyType;
            if (inner is null) return $"{place} {HasNo(name, type)}";
            type = Wire.Json.GetTypeInfo(Nullable.GetUnderlyingType(inner) ?? inner);
            place = $"'{path[1..(step.Index + step.Length)].TrimStart('.')}'";
        }
        return $"{place} must be {Described(type)}";
    }

    private static string Described(JsonTypeInfo type) => type switch
    {
        { Kind: JsonTypeInfoKind.Enumerable } => "a list",
        { Kind: not JsonTypeInfoKind.None } => "an object"
            + string.Concat(type.Properties.Where(member => member.IsRequired).Select(member => $" with '{member.Name}'")),
        { Type.IsEnum: true } => $"one of {string.Join(", ", Enum.GetNames(type.Type).Select(name => name.ToLowerInvariant()))}",
        _ => Type.GetTypeCode(type.Type) switch
        {
            TypeCode.Boolean => "true or false",
            TypeCode.Int64 => "a whole number",
            TypeCode.Double => "a number",
            TypeCode.String => "a string",
            _ => "a string in Base64",
        },
    };

    [GeneratedRegex(@"\.(?<name>[^.\[]+)|\['(?<name>.*?)'\]|\[[0-9]+\]")]
    private static partial Regex Steps();

    // The rest of the parser's message is for programmers of .NET.
    [GeneratedRegex(@"( Expected the input to start| Change the reader| Path: | LineNumber: ).*", RegexOptions.Singleline)]
    private static partial Regex Advice();
}
