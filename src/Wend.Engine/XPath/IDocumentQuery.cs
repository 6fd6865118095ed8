using Wend.Graph.Documents;

namespace Wend.Engine.XPath;

/// <summary>
/// A node that XPath found: one of <see cref="XPathNodes"/>' ordinals, or a namespace node of the element there.
/// </summary>
internal readonly record struct FoundNode(int Ordinal, (string Prefix, string Uri)? Namespace = null);

/// <summary>A query that looks at each document on its own. For one thread.</summary>
internal interface IDocumentQuery
{
    long VisitCount => 0;

    /// <summary>A list of <see cref="FoundNode"/> in document order, or else a string, a double or a bool.</summary>
    object Evaluate(StoredDocument document, int context);

    /// <summary>The rows that it gives from the document node, or null if they must be listed to be counted.</summary>
    int? CountRows(StoredDocument document) => null;
}
