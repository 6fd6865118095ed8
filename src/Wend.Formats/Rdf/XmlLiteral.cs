using System.Text;
using System.Xml;
using Wend.Graph;

namespace Wend.Formats.Rdf;

/// <summary>The content of a property with <c>rdf:parseType="Literal"</c>, as text.</summary>
internal static class XmlLiteral
{
    /// <summary>Leaves the reader at the property's end. Each namespace is declared where it is first used.</summary>
    public static string Read(XmlReader reader)
    {
        if (reader.IsEmptyElement) return "";
        var text = new StringBuilder();
        var settings = new XmlWriterSettings
        {
            ConformanceLevel = ConformanceLevel.Fragment,
            NewLineHandling = NewLineHandling.Entitize,
            CheckCharacters = false,
        };
        using (var writer = XmlWriter.Create(text, settings))
        {
            for (var depth = reader.Depth; reader.Read() && reader.Depth > depth;) Copy(reader, writer);
        }
        return text.ToString();
    }

    private static void Copy(XmlReader reader, XmlWriter writer)
    {
        Expansion.Current.Charge(reader.Value.Length);
        switch (reader.NodeType)
        {
            case XmlNodeType.Element: CopyStart(reader, writer); break;
            case XmlNodeType.EndElement: writer.WriteFullEndElement(); break;
            case XmlNodeType.Comment: writer.WriteComment(reader.Value); break;
            case XmlNodeType.ProcessingInstruction: writer.WriteProcessingInstruction(reader.Name, reader.Value); break;
            default: writer.WriteString(reader.Value); break;
        }
    }

    private static void CopyStart(XmlReader reader, XmlWriter writer)
    {
        Expansion.Current.ChargeName(reader.NamespaceURI.Length);
        writer.WriteStartElement(reader.Prefix, reader.LocalName, reader.NamespaceURI);
        while (reader.MoveToNextAttribute())
        {
            if (reader.Name == "xmlns" || reader.Prefix == "xmlns") continue;
            Expansion.Current.Charge(reader.Value.Length + reader.NamespaceURI.Length);
            writer.WriteAttributeString(reader.Prefix, reader.LocalName, reader.NamespaceURI, reader.Value);
        }
        reader.MoveToElement();
        if (reader.IsEmptyElement) writer.WriteFullEndElement();
    }
}
