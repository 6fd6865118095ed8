namespace Wend.Graph.Documents;

/// <summary>How a document's nodes are addressed. The numbers are stored, so they never change.</summary>
internal enum DocumentModel : byte
{
    /// <summary>XML and HTML: <c>/bib[1]/book[2]/@year</c>.</summary>
    Markup = 0,

    /// <summary>JSON, YAML and CSV: a JSON Pointer.</summary>
    Data = 1,

    /// <summary>The ssd notation: an oid, or else as markup.</summary>
    Ssd = 2,
}

/// <summary>The numbers are stored, so they never change. They stay below 128, since the stored top bit is a flag.</summary>
internal enum NodeKind : byte
{
    /// <summary>The top of an XML or HTML document, or all there is of a file of no known format.</summary>
    Document = 0,
    Element = 1,
    Attribute = 2,
    Text = 3,
    Comment = 4,
    Instruction = 5,
    NamespaceDeclaration = 6,
    Object = 7,
    Array = 8,
    String = 9,
    Number = 10,
    Boolean = 11,
    Null = 12,

    /// <summary>Not a node but an edge to one: the use of an ssd oid.</summary>
    Reference = 13,
}

/// <summary>A reference held by a node.</summary>
/// <param name="Holder">The node that holds it.</param>
/// <param name="Target">An index into <see cref="Document.LinkTargets"/>.</param>
/// <param name="Fragment">What it names inside the target, or null for the document node.</param>
internal readonly record struct Link(int Holder, int Target, string? Fragment);
