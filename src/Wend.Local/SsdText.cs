using System.Text;
using System.Text.Json;
using Wend.Engine.Dataflow.Objects;
using Wend.Engine.Values;

namespace Wend.Local;

/// <summary>Writes a row's JSON in the notation of <c>.ssd</c> files. That has no arrays, so a list repeats its label.</summary>
internal static class SsdText
{
    public static string Of(JsonElement value)
    {
        var text = new StringBuilder();
        Append(value, text);
        return text.ToString();
    }

    /// <summary>In order, with those of a list and of <c>#content</c> one by one.</summary>
    public static IEnumerable<(string Label, JsonElement Value)> EdgesOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Array => value.EnumerateArray().Select(item => ("item", item)),
        JsonValueKind.Object => value.EnumerateObject().Where(member => member.Name != PieceWriter.OidLabel).SelectMany(EdgesOf),
        _ => [("#text", value)],
    };

    private static IEnumerable<(string Label, JsonElement Value)> EdgesOf(JsonProperty member) =>
        member.Value.ValueKind != JsonValueKind.Array ? [(member.Name, member.Value)]
        : member.Name == "#content" ? member.Value.EnumerateArray().SelectMany(item => EdgesOf(item))
        : member.Value.EnumerateArray().Select(item => (member.Name, item));

    /// <summary>The oid that an object has or refers to under a label, or null.</summary>
    public static string? OidIn(JsonElement value, string label) =>
        value.ValueKind == JsonValueKind.Object && value.TryGetProperty(label, out var oid)
        && oid.ValueKind == JsonValueKind.Number
            ? $"&o{oid}"
            : null;

    private static void Append(JsonElement value, StringBuilder text)
    {
        var reference = OidIn(value, PieceWriter.ReferenceLabel);
        if (reference is not null || value.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array))
        {
            text.Append(reference ?? value.GetRawText());
            return;
        }
        if (OidIn(value, PieceWriter.OidLabel) is { } oid) text.Append(oid).Append(' ');
        text.Append('{');
        foreach (var (at, (label, end)) in EdgesOf(value).Index())
        {
            var isWord = label is [var first, ..] && char.IsAsciiLetter(first) && label.All(IsOfWord);
            text.Append(at == 0 ? "" : ", ").Append(isWord ? label : RowJson.Of(Value.Of(label))).Append(": ");
            Append(end, text);
        }
        text.Append('}');
    }

    private static bool IsOfWord(char character) => char.IsAsciiLetterOrDigit(character) || character is '_' or '-';
}
