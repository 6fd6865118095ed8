using System.Text;
using System.Text.Json;

namespace Wend.Client;

/// <summary>
/// One row of an answer: a JSON object, which is parsed only if a member is asked for. Rows with the same JSON are equal.
/// </summary>
public sealed class Row : IEquatable<Row>
{
    /// <summary>Rows may hold copies of documents.</summary>
    internal const int MaxDepth = 4096;

    private static readonly JsonDocumentOptions Deep = new() { MaxDepth = MaxDepth };

    private JsonElement _parsed;

    internal Row(ReadOnlyMemory<byte> utf8Json) => Utf8Json = utf8Json;

    /// <summary>The row as it is written in JSON Lines, without a line break.</summary>
    public ReadOnlyMemory<byte> Utf8Json { get; }

    /// <summary>The row as a JSON object.</summary>
    public JsonElement Json =>
        _parsed.ValueKind == JsonValueKind.Undefined ? _parsed = JsonElement.Parse(Utf8Json.Span, Deep) : _parsed;

    /// <summary>The id of the node where the path ends.</summary>
    public string? Node => this["node"];

    /// <summary>That node's text, or null if it has none to show.</summary>
    public string? Value => this["value"];

    /// <summary>With <see cref="Query.Pairs"/>, the id of the node where the path starts.</summary>
    public string? From => this["from"];

    /// <summary>A member as text: a string without its quotes, anything else as JSON, and null if the row lacks it.</summary>
    /// <param name="name">The member's name.</param>
    public string? this[string name] =>
        !Json.TryGetProperty(name, out var member)
            ? null
            : member.ValueKind == JsonValueKind.String ? member.GetString() : member.GetRawText();

    /// <inheritdoc/>
    public bool Equals(Row? other) => other is not null && Utf8Json.Span.SequenceEqual(other.Utf8Json.Span);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Row);

    /// <inheritdoc/>
    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(Utf8Json.Span);
        return hash.ToHashCode();
    }

    /// <summary>The row as JSON.</summary>
    public override string ToString() => Encoding.UTF8.GetString(Utf8Json.Span);
}
