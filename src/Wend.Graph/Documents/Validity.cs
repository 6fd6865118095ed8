namespace Wend.Graph.Documents;

/// <summary>Something wrong at a node, in words for the user.</summary>
internal readonly record struct Fault(int Node, string Reason);

/// <summary>
/// What a document's own DTD made of it. The DTD is at hand only while the document is read, so this is kept instead.
/// </summary>
/// <param name="Faults">Where it is not valid.</param>
/// <param name="Defaulted">In order, the attributes that the DTD supplied, which no other schema should see.</param>
internal sealed record Validity(Fault[] Faults, int[] Defaulted)
{
    public bool IsDefaulted(int node) => Array.BinarySearch(Defaulted, node) >= 0;
}
