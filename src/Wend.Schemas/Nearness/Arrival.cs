using System.Runtime.InteropServices;
using Wend.Graph;

namespace Wend.Schemas.Nearness;

/// <summary>The last step of a route from a holder of a phrase.</summary>
/// <param name="Vertex">Where it ends.</param>
/// <param name="Wave">The phrase's number, from the rarest on.</param>
/// <param name="Holder">The number of the route's start. Holders are numbered by wave, and then in document order.</param>
[StructLayout(LayoutKind.Auto)]
internal readonly record struct Arrival(NodeId Vertex, byte Wave, int Holder)
{
    public int Distance { get; init; }

    /// <summary>The vertex before.</summary>
    public NodeId From { get; init; } = Vertex;

    /// <summary>The number of the arrival at that vertex, among those of its worker.</summary>
    public int Previous { get; init; }

    /// <summary>Whether the route has come to a hub from one of its children.</summary>
    public bool HasClimbedHub { get; init; }

    /// <summary>Whether the wave has reached the vertex before.</summary>
    public bool IsSecond { get; init; }

    public bool HasSecond { get; init; }
}

/// <summary>A step to a foreign neighbour, which is void if that turns out to be the vertex behind it.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Crossing(Arrival Arrival, NodeId Behind);
