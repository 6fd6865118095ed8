using System.Text.Json;
using Wend.Graph;

namespace Wend.Languages;

internal enum ConstantKind
{
    String,
    Number,
    Boolean,
}

/// <summary>A value that a query states, or is given as a parameter.</summary>
internal sealed record Constant(ConstantKind Kind, string Text)
{
    public static Constant OfParameter(string name, string json) => Of(name, JsonElement.Parse(json));

    /// <summary>The items of a parameter that is a list, and null for any other.</summary>
    public static Constant[]? ItemsOfParameter(string name, string json) =>
        json is ['[', ..] ? [.. JsonElement.Parse(json).EnumerateArray().Select(item => Of(name, item))] : null;

    public override string ToString() => Kind == ConstantKind.String ? QueryText.Quote(Text) : Text;

    private static Constant Of(string name, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => new(ConstantKind.String, value.GetString()!),
        JsonValueKind.Number => new(ConstantKind.Number, value.GetRawText()),
        JsonValueKind.True or JsonValueKind.False => new(ConstantKind.Boolean, value.GetRawText()),
        _ => throw ProblemException.BadInput($"the parameter '{name}' is used where a single value must stand"),
    };
}
