using System.Collections.Immutable;
using System.Collections.ObjectModel;
using Wend.Graph.Documents;

namespace Wend.Graph;

/// <summary>A fact of an exported predicate, whose second argument is a scalar.</summary>
internal readonly record struct DerivedValue(NodeId Subject, string Label, NodeKind Kind, string Text);

/// <summary>Whether a node that is not foreign is in the class with some number. Any thread may ask.</summary>
/// <param name="node">The node.</param>
/// <param name="document">Its document, unless it is a graph node.</param>
/// <param name="number">The class.</param>
internal delegate bool ClassTest(NodeId node, Document? document, int number);

/// <summary>What a query has added to its own copy of a partition. None of it is ever stored.</summary>
internal sealed record Additions
{
    public static Additions None { get; } = new();

    /// <summary>The documents that stored programs export, and those that hold the values below.</summary>
    public ImmutableHashSet<int> Exported { get; init; } = [];

    /// <summary>The node of each. It lies in an unlisted document at the site of its subject.</summary>
    public IReadOnlyDictionary<DerivedValue, NodeId> Values { get; init; } = ReadOnlyDictionary<DerivedValue, NodeId>.Empty;

    /// <summary>
    /// Those nodes by the document node or graph node of their subjects. A pass over all nodes finds them there.
    /// </summary>
    public ILookup<NodeId, NodeId> ValuesByPlace { get; init; } = Enumerable.Empty<NodeId>().ToLookup(node => node);

    /// <summary>For a query with a schema.</summary>
    public ClassTest? IsInClass { get; init; }
}
