using System.Text.RegularExpressions;
using Wend.Graph.Documents;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Wend.Formats.Yaml;

/// <summary>The types of YAML 1.2's core schema, in which <c>no</c> and <c>on</c> are strings.</summary>
internal static partial class CoreSchema
{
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

    [GeneratedRegex(@"\A([-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?|0o[0-7]+|0x[0-9a-fA-F]+"
        + @"|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))\z")]
    private static partial Regex Number();
}
