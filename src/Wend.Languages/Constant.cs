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
    public static Constant OfParameter(string name, string json) => JsonElement.Parse(json) switch
    {
        { ValueKind: JsonValueKind.String } text => new(ConstantKind.String, text.GetString()!),
        { ValueKind: JsonValueKind.Number } => new(ConstantKind.Number, json),
        { ValueKind: JsonValueKind.True or JsonValueKind.False } => new(ConstantKind.Boolean, json),
        _ => throw ProblemException.BadInput($"the parameter '{name}' must be a string, a number or a boolean"),
    };

    public override string ToString() => Kind == ConstantKind.String ? QueryText.Quote(Text) : Text;
}
