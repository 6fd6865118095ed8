using System.Collections.Immutable;
using System.Text;
using System.Text.Json;
using System.Xml;
using System.Xml.Linq;
using Wend.Client;
using Wend.Formats.Text;

namespace Wend.Cli.Output;

/// <summary>
/// A <c>rows</c> element with a <c>row</c> for each row. A member is an element, repeated for a list, but <c>@name</c> is an
/// attribute, <c>#text</c> is text, and <c>#content</c> lists text and members in their order.
/// </summary>
internal sealed class XmlRowWriter(Stream output) : IRowWriter
{
    private static readonly ImmutableDictionary<string, XNamespace> OuterScope =
        ImmutableDictionary<string, XNamespace>.Empty.Add("", XNamespace.None).Add("xml", XNamespace.Xml);

    private readonly StringBuilder _text = new("<rows>\n");

    /// <summary>One value as an element. A list is its items.</summary>
    public static string TextOf(string name, JsonElement value)
    {
        var element = value.ValueKind == JsonValueKind.Array
            ? new XElement(name, ItemsOf(value).Select(item => ElementOf("item", item, OuterScope)))
            : ElementOf(name, value, OuterScope);
        return element.ToString(SaveOptions.DisableFormatting);
    }

    /// <summary>The name of the element or attribute for a label, where no prefix has been declared.</summary>
    public static string WrittenName(string label) =>
        NameOf(label, OuterScope, XNamespace.None) is var name && name.Namespace == XNamespace.Xml
            ? $"xml:{name.LocalName}"
            : name.LocalName;

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        foreach (var row in rows) _text.Append("  ").Append(TextOf("row", new Row(row).Json)).Append('\n');
        output.Write(Encoding.UTF8.GetBytes(_text.ToString()));
        _text.Clear();
    }

    public void Finish()
    {
        _text.Append("</rows>\n");
        Write([]);
    }

    private static IEnumerable<JsonElement> ItemsOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? value.EnumerateArray().SelectMany(ItemsOf) : [value];

    private static string TextOf(JsonElement value) =>
        SafeText.Of(value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText());

    private static string LocalNameOf(string name) => name == "" ? "_" : XmlConvert.EncodeLocalName(name);

    private static XName NameOf(string name, ImmutableDictionary<string, XNamespace> scope, XNamespace usual) =>
        name.Split(':', 2) is [not "" and var prefix, var local] && scope.TryGetValue(prefix, out var space)
            ? space + LocalNameOf(local)
            : usual + LocalNameOf(name);

    /// <summary>The prefix that a member declares, if XML allows that declaration.</summary>
    private static string? DeclaredBy(JsonProperty member)
    {
        var uri = TextOf(member.Value);
        if (uri == XNamespace.Xml || uri == XNamespace.Xmlns) return null;
        return member.Name.Split(':', 2) switch
        {
            ["@xmlns"] => "",
            ["@xmlns", not ("xml" or "xmlns") and var prefix] when uri != "" && LocalNameOf(prefix) == prefix => prefix,
            _ => null,
        };
    }

    private static XElement ElementOf(string name, JsonElement value, ImmutableDictionary<string, XNamespace> scope)
    {
        if (value.ValueKind != JsonValueKind.Object) return new XElement(NameOf(name, scope, scope[""]), TextOf(value));

        List<XAttribute> declarations = [];
        foreach (var member in value.EnumerateObject()
            .Where(member => member.Name.StartsWith("@xmlns", StringComparison.Ordinal)))
        {
            if (DeclaredBy(member) is not { } prefix) continue;
            scope = scope.SetItem(prefix, TextOf(member.Value));
            declarations.Add(new XAttribute(prefix == "" ? "xmlns" : XNamespace.Xmlns + prefix, scope[prefix]));
        }
        var element = new XElement(NameOf(name, scope, scope[""]), declarations);
        AddMembers(element, value, scope);
        return element;
    }

    private static void AddMembers(XElement element, JsonElement value, ImmutableDictionary<string, XNamespace> scope)
    {
        foreach (var member in value.EnumerateObject())
        {
            if (member.Name is ['@', _, ..])
            {
                var name = member.Name == "@xmlns" ? "_xmlns" : member.Name[1..];
                if (DeclaredBy(member) is not null) continue;
                element.SetAttributeValue(
                    NameOf(name, scope, XNamespace.None), string.Join(' ', ItemsOf(member.Value).Select(TextOf)));
                continue;
            }
            foreach (var item in ItemsOf(member.Value))
            {
                if (member.Name is not ("#text" or "#content")) element.Add(ElementOf(member.Name, item, scope));
                else if (item.ValueKind == JsonValueKind.Object) AddMembers(element, item, scope);
                else element.Add(TextOf(item));
            }
        }
    }
}
