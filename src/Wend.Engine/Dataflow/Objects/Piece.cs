using System.Text;
using Wend.Engine.Values;

namespace Wend.Engine.Dataflow.Objects;

/// <summary>A value in a row, on its way to being written. Pieces are told apart by identity.</summary>
internal abstract class Piece;

/// <summary>A value that is final.</summary>
internal sealed class Written(byte[] json) : Piece
{
    public byte[] Json => json;

    public static Written Of(string json) => new(Encoding.UTF8.GetBytes(json));
}

/// <summary>The object that a map makes of a node, which another piece only refers to.</summary>
internal sealed class Hole(int map, long node) : Piece
{
    public int Map => map;

    public long Node => node;

    /// <summary>As the rules give it to the member for that object.</summary>
    public string Key => Encoding.UTF8.GetString(JsonText.ListOf($"{map}", $"{node}"));
}

/// <summary>An object by its id, once the worker that writes the row has its members.</summary>
internal sealed class Referred(long id) : Piece
{
    public long Id => id;
}

internal enum Layout : byte
{
    /// <summary>Its members are by name, unless only a list can keep their order.</summary>
    Derived,

    /// <summary>The same, but it is its text if that is all that it has.</summary>
    Element,

    /// <summary>Its members are always by name.</summary>
    Data,

    /// <summary>The same, in the order of their labels and ids, since edges have none of their own.</summary>
    GraphNode,

    /// <summary>Its members' labels are not shown.</summary>
    Array,
}

/// <param name="Label">Null if the value's own members take its place.</param>
/// <param name="Value">Null for an array that has no item.</param>
/// <param name="IsItem">Whether its label has an array, even if no other member shares it.</param>
internal readonly record struct PieceEdge(string? Label, Piece? Value, bool IsItem = false);

internal sealed class Compound(Layout layout, List<PieceEdge> members) : Piece
{
    public Layout Layout => layout;

    public List<PieceEdge> Members => members;

    /// <summary>What stands for it inside itself.</summary>
    public string Id { get; init; } = "";
}
