using System.Text.Json;
using Wend.Formats.Text;
using Wend.Formats.Xml;

namespace Wend.Formats.Rdf;

/// <summary>Tells the XML and JSON documents that are a way to write RDF.</summary>
internal static class RdfDetection
{
    public static bool IsRdfXml(Utf8Stream text, ReadContext context) =>
        XmlSource.ReadWith(text, context, reader => RdfXmlSource.IsAtWrapper(reader)
            || (reader.GetAttribute("about", Vocabulary.Rdf) ?? reader.GetAttribute("ID", Vocabulary.Rdf)) is not null
            || reader is { LocalName: "Description", NamespaceURI: Vocabulary.Rdf });

    /// <summary>Whether its top object has a <c>@context</c>, or the first object of its top array has.</summary>
    public static bool IsJsonLd(Utf8Stream text)
    {
        using var window = new TextWindow(text);
        var state = new JsonReaderState(new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
        int? objectDepth = null;
        for (var consumed = 0; !window.IsFinal;)
        {
            window.Slide(consumed);
            var reader = new Utf8JsonReader(window.Span, window.IsFinal, state);
            while (reader.Read())
            {
                if (reader.TokenType == JsonTokenType.StartObject) objectDepth ??= reader.CurrentDepth;
                if (reader.TokenType == JsonTokenType.EndObject && reader.CurrentDepth == objectDepth) return false;
                var isOwnKey = reader.TokenType == JsonTokenType.PropertyName && reader.CurrentDepth == objectDepth + 1;
                if (isOwnKey && reader.ValueSpan.SequenceEqual("@context"u8)) return true;
            }
            (state, consumed) = (reader.CurrentState, (int)reader.BytesConsumed);
        }
        return false;
    }
}
