namespace Wend.Graph.Documents;

/// <summary>How a document's nodes are addressed.</summary>
internal enum DocumentModel : byte
{
    /// <summary>XML and HTML: <c>/bib[1]/book[2]/@year</c>.</summary>
    Markup,

    /// <summary>JSON, YAML and CSV: a JSON Pointer.</summary>
    Data,

    /// <summary>The ssd notation: an oid, or else as markup.</summary>
    Ssd,
}

internal enum NodeKind : byte
{
    /// <summary>The top of an XML or HTML document, or all there is of a file of no known format.</summary>
    Document,
    Element,
    Attribute,
    Text,
    Comment,
    Instruction,
    NamespaceDeclaration,
    Object,
    Array,
    String,
    Number,
    Boolean,
    Null,

    /// <summary>Not a node but an edge to one: the use of an ssd oid.</summary>
    Reference,
}

/// <summary>A reference held by a node.</summary>
/// <param name="Holder">The node that holds it.</param>
/// <param name="Target">An index into <see cref="Document.LinkTargets"/>.</param>
/// <param name="Fragment">What it names inside the target, or null for the document node.</param>
internal readonly record struct Link(int Holder, int Target, string? Fragment);
