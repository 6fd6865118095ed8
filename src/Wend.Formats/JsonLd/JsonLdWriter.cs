using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Wend.Formats.Rdf;
using Wend.Graph;

namespace Wend.Formats.JsonLd;

/// <summary>Writes an array with an object for each triple, which needs no context from elsewhere.</summary>
internal sealed class JsonLdWriter : GraphWriter
{
    private static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly string _sourceName;
    private string _separator = "\n";

    public JsonLdWriter(string sourceName)
    {
        _sourceName = sourceName;
        Text.Append('[');
    }

    protected override string Ending => "\n]\n";

    public override void Write(string source, Label label, string target)
    {
        JsonObject triple = [];

        // The prefix is kept, since queries may use it.
        if (Predicate.PrefixOf(label) is var (prefix, space)) triple["@context"] = new JsonObject { [prefix] = space };
        triple["@id"] = IdOf(source);
        triple[triple.ContainsKey("@context") ? label.Written : label.Iri] = ValueOf(target);
        Text.Append(_separator).Append(triple.ToJsonString(Readable));
        _separator = ",\n";
    }

    private JsonNode ValueOf(string node) => LiteralParts.Of(node) switch
    {
        null => new JsonObject { ["@id"] = IdOf(node) },
        { Language: { } language } literal => new JsonObject { ["@value"] = literal.Form, ["@language"] = language },
        { Datatype: { } datatype } literal => new JsonObject { ["@value"] = literal.Form, ["@type"] = datatype },
        var literal => JsonValue.Create(literal.Form),
    };

    private string IdOf(string node) => BlankNodes.LabelOf(node, _sourceName) is { } label ? $"_:{label}" : node;
}
