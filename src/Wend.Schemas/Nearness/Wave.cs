using System.Runtime.InteropServices;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Schemas.Nearness;

/// <summary>The last step of a route from a holder of a phrase.</summary>
/// <param name="Vertex">Where it ends.</param>
/// <param name="From">The vertex before, or at a holder, that itself.</param>
/// <param name="Previous">The number of the arrival there, among those of its level and worker.</param>
/// <param name="Holder">The position of the route's start among all holders, in document order.</param>
/// <param name="HasClimbedHub">Whether the route has come to a hub from one of its children.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Arrival(NodeId Vertex, NodeId From, int Previous, int Holder, bool HasClimbedHub = false)
{
    /// <summary>Whether the vertex has been reached before.</summary>
    public bool IsSecond { get; init; }
}

/// <summary>A step to a foreign neighbour, which is void if that turns out to be the vertex behind it.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Crossing(Arrival Arrival, NodeId Behind);

/// <summary>
/// One worker's share of a breadth-first search from all the holders of a phrase, with a <b>level</b> for each distance.
/// </summary>
/// <remarks>
/// A route leaves a vertex by another <b>door</b> than it came in. Each neighbour is a door, but a hub's children share one. So the
/// first arrival at a vertex goes on through all doors but its own, and the first that comes by another door goes back through
/// that. Going back leads anywhere new only if a hub lies behind, so second arrivals are taken only there.
/// Invariant: each level is in order of its holders, so the first arrival is from the earliest of the nearest.
/// </remarks>
/// <param name="terrain">The graph.</param>
/// <param name="farthest">The last level.</param>
/// <param name="earlier">The waves of other phrases. The last level keeps only what they have all reached.</param>
/// <param name="budget">Is charged for the arrivals.</param>
internal sealed class Wave(Terrain terrain, int farthest, Wave[] earlier, QueryBudget budget)
{
    private const int BytesPerArrival = 64;

    private readonly NodeSet _reached = new(terrain.View, budget);
    private readonly List<List<Arrival>> _levels = [[]];

    // For each vertex that takes a second arrival, where its first came from.
    private readonly Dictionary<NodeId, (NodeId From, bool HasSecond)> _behindHubs = [];

    // Steps to own vertices wait for those from other workers, so that all are taken in order.
    private readonly List<Arrival> _waiting = [];

    public IReadOnlyList<List<Arrival>> Levels => _levels;

    public long VisitCount { get; private set; }

    public static bool HaveAllReached(Wave[] waves, NodeId vertex)
    {
        foreach (var wave in waves)
        {
            if (!wave._reached.Contains(vertex)) return false;
        }
        return true;
    }

    /// <summary>Completes a level, and steps on from it. Returns whether the next may have arrivals from this worker.</summary>
    public bool Advance(IEnumerable<Crossing> inbox, Outbox outbox)
    {
        foreach (var (arrival, behind) in inbox)
        {
            var vertices = terrain.Land(arrival.Vertex).Where(vertex => vertex != behind);
            _waiting.AddRange(vertices.Select(vertex => arrival with { Vertex = vertex }));
        }
        foreach (var arrival in _waiting.OrderBy(arrival => arrival.Holder)) Accept(arrival);
        _waiting.Clear();

        var level = _levels[^1];
        budget.Charge((long)BytesPerArrival * level.Count);
        VisitCount += level.Count;
        if (_levels.Count > farthest) return false;

        _levels.Add([]);
        for (var number = 0; number < level.Count; number++) StepOn(level[number], number, outbox);
        return level.Count > 0;
    }

    private bool IsOneDoor(NodeId vertex, NodeId one, NodeId other) =>
        one == other || (terrain.IsChildOfHub(vertex, one) && terrain.IsChildOfHub(vertex, other));

    private void StepOn(Arrival arrival, int number, Outbox outbox)
    {
        budget.CheckCancelled();
        var vertex = arrival.Vertex;
        var firstFrom = arrival.IsSecond ? _behindHubs[vertex].From : arrival.From;
        var isFromChild = terrain.IsChildOfHub(vertex, firstFrom);
        var neighbours = arrival.IsSecond && !isFromChild
            ? [firstFrom]
            : terrain.NeighboursOf(vertex, withChildren: arrival.IsSecond || !isFromChild);
        foreach (var neighbour in neighbours)
        {
            var isFirstDoor = neighbour == firstFrom || (isFromChild && terrain.IsChildOfHub(vertex, neighbour));
            if (isFirstDoor != arrival.IsSecond || neighbour == vertex) continue;

            var next = new Arrival(neighbour, vertex, number, arrival.Holder, arrival.HasClimbedHub);
            if (terrain.View.IsWhole) Accept(next);
            else if (terrain.View.Owns(neighbour)) _waiting.Add(next);
            else outbox.ForOwnerOf(neighbour).Put(new Crossing(next, arrival.From));
        }
    }

    private void Accept(Arrival arrival)
    {
        var (vertex, isLast) = (arrival.Vertex, _levels.Count > farthest);
        if (isLast)
        {
            if (HaveAllReached(earlier, vertex) && _reached.Add(vertex)) _levels[^1].Add(arrival);
            return;
        }

        arrival = arrival with { HasClimbedHub = arrival.HasClimbedHub || terrain.IsChildOfHub(vertex, arrival.From) };
        if (_reached.Add(vertex))
        {
            if (arrival.HasClimbedHub) _behindHubs[vertex] = (arrival.From, HasSecond: false);
            _levels[^1].Add(arrival);
        }
        else if (_behindHubs.TryGetValue(vertex, out var first) && !first.HasSecond && !IsOneDoor(vertex, first.From, arrival.From))
        {
            _behindHubs[vertex] = first with { HasSecond = true };
            _levels[^1].Add(arrival with { IsSecond = true });
        }
    }
}
