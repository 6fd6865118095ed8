namespace Wend.Languages.Schemas;

internal enum ValueKind
{
    /// <summary>It has no text, or has child elements.</summary>
    Object,
    String,
    Integer,
    Number,
    Boolean,
    Null,
}
