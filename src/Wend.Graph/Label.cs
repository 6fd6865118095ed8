namespace Wend.Graph;

/// <summary>The numbers are stored, so they never change.</summary>
internal enum LabelKind : byte
{
    /// <summary>On what no path can step onto: text, comments, processing instructions, namespace declarations.</summary>
    Hidden = 0,
    Element = 1,
    Attribute = 2,

    /// <summary>A key in JSON, YAML or ssd, or a CSV header.</summary>
    Member = 3,

    /// <summary>An RDF predicate, or the label of an edge list.</summary>
    Predicate = 4,

    /// <summary>
    /// On a value that stored rules derive. Only a derived edge leads there, so no step matches it. It is never stored.
    /// </summary>
    Derived = 5,
}

/// <summary>The label of an edge.</summary>
/// <param name="Kind">What sort of edge carries it.</param>
/// <param name="Written">The name as the file spells it, with its prefix, and with <c>@</c> for an attribute.</param>
/// <param name="Local">The name without prefix or namespace, with <c>@</c> for an attribute.</param>
/// <param name="Namespace">The XML namespace, or the part of an IRI before the local name.</param>
internal sealed record Label(LabelKind Kind, string Written, string Local, string Namespace)
{
    public static Label None { get; } = Hidden("");

    /// <summary>Whether <c>_</c> matches it.</summary>
    public bool IsPlain => Kind is not (LabelKind.Hidden or LabelKind.Attribute or LabelKind.Derived);

    /// <summary>The namespace and the local name joined, which for a predicate is its whole IRI.</summary>
    public string Iri => string.Concat(Namespace, Local.AsSpan(Kind == LabelKind.Attribute ? 1 : 0));

    /// <summary>As a label variable gives it. Sources may abbreviate one predicate in several ways.</summary>
    public string Shown => Kind == LabelKind.Predicate ? Iri : Written;

    public static Label Hidden(string name) => new(LabelKind.Hidden, name, name, "");

    public static Label Member(string key) => new(LabelKind.Member, key, key, "");

    public static Label Element(string written, string local, string space) => new(LabelKind.Element, written, local, space);

    public static Label Attribute(string written, string local, string space) =>
        new(LabelKind.Attribute, "@" + written, "@" + local, space);

    public static Label Predicate(string iri, string? written = null)
    {
        // Without a scheme it is no IRI, and a label such as "read/write" stays whole.
        var localStart = iri.Contains(':') ? iri.AsSpan().LastIndexOfAny('#', '/') + 1 : 0;
        return new(LabelKind.Predicate, written ?? iri, iri[localStart..], iri[..localStart]);
    }
}
