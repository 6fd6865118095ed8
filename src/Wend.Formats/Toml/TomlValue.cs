using Wend.Graph.Documents;

namespace Wend.Formats.Toml;

internal abstract record TomlValue(long Line);

internal sealed record TomlScalar(long Line, NodeKind Kind, string Text) : TomlValue(Line);

/// <param name="Line">Where it starts.</param>
/// <param name="IsOfHeaders">Whether <c>[[headers]]</c> made it, so that another may add to it.</param>
internal sealed record TomlArray(long Line, bool IsOfHeaders) : TomlValue(Line)
{
    public List<TomlValue> Items { get; } = [];
}

internal sealed record TomlTable(long Line) : TomlValue(Line)
{
    public required TableOrigin Origin { get; set; }

    public OrderedDictionary<string, TomlValue> Members { get; } = [];
}

/// <summary>What made a table, which decides what may add to it later.</summary>
internal enum TableOrigin
{
    /// <summary>The header of a table below it. Its own header may still come.</summary>
    Implied,
    Header,
    DottedKey,

    /// <summary>Braces, after which nothing can be added.</summary>
    Inline,
}
