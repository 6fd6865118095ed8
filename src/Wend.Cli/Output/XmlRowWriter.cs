using System.Text;
using System.Text.Json;
using System.Xml;
using System.Xml.Linq;
using Wend.Client;

namespace Wend.Cli.Output;

/// <summary>A <c>rows</c> element with a <c>row</c> for each row, which has an element for each member, repeated for a list.</summary>
internal sealed class XmlRowWriter(Stream output) : IRowWriter
{
    private readonly StringBuilder _text = new("<rows>\n");

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        foreach (var row in rows) _text.Append("  ").Append(Elements("row", new Row(row).Json).Single().ToString(SaveOptions.DisableFormatting)).Append('\n');
        output.Write(Encoding.UTF8.GetBytes(_text.ToString()));
        _text.Clear();
    }

    public void Finish()
    {
        _text.Append("</rows>\n");
        Write([]);
    }

    private static IEnumerable<XElement> Elements(string name, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Array => value.EnumerateArray().SelectMany(item => Elements(name, item)),
        JsonValueKind.Object => [new XElement(name, value.EnumerateObject().SelectMany(member => Elements(XmlConvert.EncodeLocalName(member.Name), member.Value)))],
        JsonValueKind.String => [new XElement(name, SafeText.Of(value.GetString()!))],
        _ => [new XElement(name, value.GetRawText())],
    };
}
