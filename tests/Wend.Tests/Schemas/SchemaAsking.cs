using System.Collections.Immutable;
using System.Text.Json;
using Wend.Engine.Runtime;
using Wend.Languages;

namespace Wend.Tests.Schemas;

internal static class SchemaAsking
{
    /// <summary>With a file's text as the parameter <c>f</c>, and another's as <c>g</c>.</summary>
    public static QuerySpec SpecOf(Language language, string text, params string[] files) => new(text)
    {
        Language = language,
        Parameters = files.Zip(["f", "g"])
            .ToImmutableDictionary(file => file.Second, file => JsonSerializer.Serialize(file.First)),
    };

    public static Answer Check(this LocalSites sites, string statements, params string[] files) =>
        sites.Ask(SpecOf(Language.Check, statements, files));

    public static Answer Report(this LocalSites sites, string request, params string[] files) =>
        sites.Ask(SpecOf(Language.Schema, request, files));

    public static string[] Reasons(this Answer answer) => [.. answer.Rows.Select(row => row.Text("reason")!)];

    public static string AllText(this Answer answer) => string.Join('\n', answer.Rows.Select(row => row.Text("text")));
}
