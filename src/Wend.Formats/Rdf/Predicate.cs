using Wend.Graph;

namespace Wend.Formats.Rdf;

/// <param name="Iri">What it stands for.</param>
/// <param name="Written">Its prefixed name, if the file gives it one. A query may use that.</param>
internal readonly record struct Predicate(string Iri, string? Written = null)
{
    /// <summary>The prefix that a label was written with, and what that stood for. Null if it had none.</summary>
    public static (string Prefix, string Space)? PrefixOf(Label label)
    {
        var (iri, colon) = (label.Iri, label.Written.IndexOf(':'));
        var local = label.Written[(colon + 1)..].Replace("\\", "");
        return label.Written == iri || !iri.EndsWith(local, StringComparison.Ordinal)
            ? null
            : (label.Written[..colon], iri[..^local.Length]);
    }
}
