namespace Wend.Graph.Documents;

/// <summary>An array under a key that has no item, and so no node.</summary>
/// <param name="Owner">The object that has the key.</param>
/// <param name="Next">The node that follows it in the file, or the number of nodes if none does.</param>
/// <param name="Key">The key.</param>
internal readonly record struct EmptyArray(int Owner, int Next, string Key);

/// <summary>What is known of a document's file, but is neither a node nor a link. No search reads it.</summary>
internal sealed record DocumentNotes
{
    public static DocumentNotes None { get; } = new();

    public NodeLines Lines { get; init; } = NodeLines.None;

    /// <summary>Null unless it has a DOCTYPE.</summary>
    public Validity? Validity { get; init; }

    /// <summary>In order of their owners, and for each owner in the order of the file.</summary>
    public EmptyArray[] EmptyArrays { get; init; } = [];

    public ReadOnlySpan<EmptyArray> EmptyArraysOf(int owner)
    {
        // No owner is equal to a number between two, so each search gives a border.
        int Border(double between) => ~EmptyArrays.AsSpan().BinarySearch(new ByOwner(between));
        return EmptyArrays.AsSpan(Border(owner - 0.5)..Border(owner + 0.5));
    }

    private readonly struct ByOwner(double owner) : IComparable<EmptyArray>
    {
        public int CompareTo(EmptyArray other) => owner.CompareTo(other.Owner);
    }
}
