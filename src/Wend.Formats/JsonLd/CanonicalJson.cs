using System.Globalization;
using Newtonsoft.Json.Linq;

namespace Wend.Formats.JsonLd;

/// <summary>The one spelling that RFC 8785 gives a JSON value, which is the text of a <c>@json</c> literal.</summary>
internal static class CanonicalJson
{
    public static string Of(JToken? value) => value switch
    {
        JObject members => "{" + string.Join(',', members.Properties()
            .OrderBy(member => member.Name, StringComparer.Ordinal)
            .Select(member => $"{Quoted(member.Name)}:{Of(member.Value)}")) + "}",
        JArray items => $"[{string.Join(',', items.Select(Of))}]",
        JValue { Value: string text } => Quoted(text),
        JValue { Value: bool truth } => truth ? "true" : "false",
        JValue { Value: long whole } => Number(whole),
        JValue { Value: double number } => Number(number),
        _ => "null",
    };

    private static string Quoted(string text) => Newtonsoft.Json.JsonConvert.ToString(text);

    // As JavaScript prints it: the shortest digits, with an exponent only outside this range.
    private static string Number(double number)
    {
        var shortest = (number + 0.0).ToString("R", CultureInfo.InvariantCulture);
        return Math.Abs(number) is >= 1e-6 and < 1e21
            ? decimal.Parse(shortest, NumberStyles.Float, CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture)
            : shortest.Replace("E-0", "E-").Replace('E', 'e');
    }
}
