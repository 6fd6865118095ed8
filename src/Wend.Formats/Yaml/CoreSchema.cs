using System.Globalization;
using System.Text.RegularExpressions;
using Wend.Graph.Documents;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Wend.Formats.Yaml;

/// <summary>The types of YAML 1.2's core schema, in which <c>no</c> and <c>on</c> are strings.</summary>
internal static partial class CoreSchema
{
    /// <summary>It is of YAML 1.1, but nearly every reader of 1.2 has kept it.</summary>
    public static bool IsMergeKey(Scalar scalar) => scalar.Value == "<<"
        && (scalar.Tag.IsEmpty ? scalar.Style == ScalarStyle.Plain : scalar.Tag.Value == "tag:yaml.org,2002:merge");

    public static NodeKind KindOf(Scalar scalar)
    {
        var isTypedByText = scalar.Tag.IsEmpty
            ? scalar.Style == ScalarStyle.Plain
            : scalar.Tag.Value is "tag:yaml.org,2002:int" or "tag:yaml.org,2002:float" or "tag:yaml.org,2002:bool"
                or "tag:yaml.org,2002:null";
        return !isTypedByText ? NodeKind.String : scalar.Value switch
        {
            "" or "~" or "null" or "Null" or "NULL" => NodeKind.Null,
            "true" or "True" or "TRUE" or "false" or "False" or "FALSE" => NodeKind.Boolean,
            var text => Number().IsMatch(text) ? NodeKind.Number : NodeKind.String,
        };
    }

    /// <summary>
    /// Tests read a node's text, so <c>0x10</c> must be spelled 16 to be a number to them. What needs more than 64 bits is a hash
    /// or an address, which people compare as they wrote it.
    /// </summary>
    public static string InDecimal(string number) => number switch
    {
        ['0', 'x', .. var digits] when digits.TrimStart('0').Length <= 16 => InDecimal(digits, radix: 16),
        ['0', 'o', .. var digits] when digits.TrimStart('0') is { Length: < 22 } or ['1', ..] and { Length: 22 } =>
            InDecimal(digits, radix: 8),
        _ => number,
    };

    private static string InDecimal(string digits, int radix) =>
        Convert.ToUInt64(digits, radix).ToString(CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\A([-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?|0o[0-7]+|0x[0-9a-fA-F]+"
        + @"|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))\z")]
    private static partial Regex Number();
}
