using System.Text;
using Wend.Graph.Edges;

namespace Wend.Formats.Rdf;

/// <summary>A literal's name taken apart, for the syntaxes that do not spell it as N-Triples does.</summary>
internal sealed record LiteralParts(string Form, string? Language, string? Datatype)
{
    /// <summary>Null if the name is no literal's.</summary>
    public static LiteralParts? Of(string name)
    {
        if (name is not ['"', ..]) return null;
        if (!RdfLiteral.TryGetLexicalForm(Encoding.UTF8.GetBytes(name), new(), out var form)) return null;
        var suffix = name[(name.LastIndexOf('"') + 1)..];
        return new LiteralParts(
            Encoding.UTF8.GetString(form),
            suffix is ['@', .. var language] ? language : null,
            suffix is ['^', '^', '<', .. var datatype, '>'] ? datatype : null);
    }
}
