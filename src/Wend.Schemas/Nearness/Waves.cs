using System.Diagnostics;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Schemas.Nearness;

/// <summary>
/// One worker's share of the <b>waves</b> of a search: for each phrase, a breadth-first search from all its holders. They spread
/// together, a <b>level</b> at a time, so after level n every vertex with a score up to n is known.
/// </summary>
/// <remarks>
/// A route leaves a vertex by another <b>door</b> than it came in. Each neighbour is a door, but a hub's children share one. So
/// the first arrival at a vertex goes on through all doors but its own, and the first that comes by another door goes back
/// through that. Going back leads anywhere new only if a hub lies behind, so second arrivals are taken only there. Invariant:
/// each level is in order of its holders, so a first arrival is from the earliest of the nearest.
/// <para>
/// The only rows of score n that need level n are at vertices that have all phrases but one. A <b>peek</b> finds those from the
/// few arrivals next to them, and is undone before the level itself. A search with a limit is often spared its largest level so.
/// </para>
/// </remarks>
internal sealed class Waves(Terrain terrain, int waveCount, int lastLevel, QueryBudget budget)
{
    private readonly Arrivals _arrivals = new(waveCount, budget);

    // Steps to own vertices wait for those from other workers, so that all are taken in order.
    private readonly List<Arrival> _waiting = [];

    private int _levelStart;

    /// <summary>While the arrivals of a peek are kept, the number of its first.</summary>
    private int? _peekStart;

    /// <summary>The rows with this score have come from a peek, and must not come again.</summary>
    private int _peekedScore = -1;

    /// <summary>By score, the vertices that all waves have reached. Whoever reads them takes them out.</summary>
    public SortedList<int, List<NodeId>> Scored { get; } = [];

    public int ArrivalCount => _arrivals.Count;

    public Arrival this[int number] => _arrivals[number];

    private bool IsPeeking => _peekStart is not null;

    /// <summary>The numbers of the first arrivals at a vertex that all waves have reached.</summary>
    public IEnumerable<int> FirstAt(NodeId vertex) => _arrivals.FirstAt(vertex).ToArray().Select(first => first - 1);

    /// <summary>Steps on from the level that was completed last.</summary>
    public void Spread(Outbox outbox)
    {
        if (_peekStart is { } peekStart) _arrivals.RemoveFrom(peekStart);
        _peekStart = null;

        (var start, _levelStart) = (_levelStart, _arrivals.Count);
        for (var number = start; number < _levelStart; number++) StepOn(number, outbox);
    }

    /// <summary>Starts a peek at the next level, which is level 2 or a later one.</summary>
    public void Peek(int level, Outbox outbox)
    {
        Debug.Assert(level >= 2 && !IsPeeking, "a peek needs all distances up to one");
        (_peekStart, _peekedScore) = (_arrivals.Count, level);
        for (var number = _levelStart; number < _peekStart; number++)
        {
            if (AreOthersWithin(1, _arrivals[number])) StepOn(number, outbox);
        }
    }

    /// <summary>Completes a level with the steps from elsewhere. Returns whether it has an arrival here.</summary>
    public bool Complete(IEnumerable<Crossing> crossings)
    {
        foreach (var (arrival, behind) in crossings)
        {
            foreach (var landed in terrain.Land(arrival.Vertex))
            {
                var vertex = terrain.VertexOf(landed.Node);
                if (vertex != behind) Take(arrival with { Vertex = vertex });
            }
        }
        foreach (var arrival in _waiting.OrderBy(arrival => arrival.Holder)) Accept(arrival);
        _waiting.Clear();
        return _arrivals.Count > _levelStart;
    }

    private void StepOn(int number, Outbox outbox)
    {
        budget.CheckCancelled();
        var arrival = _arrivals[number];
        var vertex = arrival.Vertex;
        var firstFrom = arrival.IsSecond ? _arrivals[_arrivals.FirstAt(vertex)[arrival.Wave] - 1].From : arrival.From;
        var isFromChild = terrain.IsChildOfHub(vertex, firstFrom);
        var onlyMeets = IsPeeking || OnlyMeets(arrival.Wave, arrival.Distance + 1);
        var mustMeet = onlyMeets && terrain.View.IsWhole ? _arrivals : null;
        var neighbours = arrival.IsSecond && !isFromChild
            ? [firstFrom]
            : terrain.NeighboursOf(vertex, withChildren: arrival.IsSecond || !isFromChild, mustMeet);
        foreach (var neighbour in neighbours)
        {
            var isFirstDoor = neighbour == firstFrom || (isFromChild && terrain.IsChildOfHub(vertex, neighbour));
            if (isFirstDoor != arrival.IsSecond || neighbour == vertex) continue;

            var next = new Arrival(neighbour, arrival.Wave, arrival.Holder)
            {
                Distance = arrival.Distance + 1,
                From = vertex,
                Previous = number,
                HasClimbedHub = arrival.HasClimbedHub,
            };
            if (terrain.View.Owns(neighbour)) Take(next);
            else outbox.ForOwnerOf(neighbour).Put(new Crossing(next, arrival.From));
        }
    }

    private void Take(in Arrival arrival)
    {
        if (terrain.View.IsWhole) Accept(arrival);
        else _waiting.Add(arrival);
    }

    /// <summary>The first wave is whole before the others take their last step, which need only meet it.</summary>
    private bool OnlyMeets(int wave, int distance) => wave > 0 && distance == lastLevel;

    private bool AreOthersWithin(int distance, in Arrival arrival)
    {
        var firstArrivals = _arrivals.FirstAt(arrival.Vertex);
        for (var wave = 0; wave < firstArrivals.Length; wave++)
        {
            if (wave == arrival.Wave) continue;
            if (firstArrivals[wave] == 0 || _arrivals[firstArrivals[wave] - 1].Distance > distance) return false;
        }
        return !firstArrivals.IsEmpty;
    }

    private void Accept(in Arrival arrival)
    {
        if (IsPeeking && !AreOthersWithin(0, arrival)) return;
        var firstArrivals = _arrivals.FirstAt(arrival.Vertex);
        if (OnlyMeets(arrival.Wave, arrival.Distance) && firstArrivals is [] or [0, ..]) return;
        if (firstArrivals.IsEmpty) firstArrivals = _arrivals.MakeFirstAt(arrival.Vertex);

        var isLast = arrival.Distance == lastLevel;
        if (firstArrivals[arrival.Wave] == 0)
        {
            Add(arrival, isLast);
            firstArrivals[arrival.Wave] = _arrivals.Count;
            if (!firstArrivals.Contains(0)) Score(arrival.Vertex, firstArrivals);
        }
        else if (!isLast && !IsPeeking)
        {
            AcceptSecond(arrival, firstArrivals[arrival.Wave] - 1);
        }
    }

    private void AcceptSecond(in Arrival arrival, int firstNumber)
    {
        var first = _arrivals[firstNumber];
        if (!first.HasClimbedHub || first.HasSecond || first.From == arrival.From) return;
        if (terrain.IsChildOfHub(first.Vertex, first.From) && terrain.IsChildOfHub(first.Vertex, arrival.From)) return;
        _arrivals[firstNumber] = first with { HasSecond = true };
        Add(arrival with { IsSecond = true }, isLast: false);
    }

    private void Add(in Arrival arrival, bool isLast)
    {
        var climbsHub = !isLast && terrain.IsChildOfHub(arrival.Vertex, arrival.From);
        _arrivals.Add(climbsHub ? arrival with { HasClimbedHub = true } : arrival);
    }

    private void Score(NodeId vertex, ReadOnlySpan<int> firstArrivals)
    {
        var score = 0;
        foreach (var first in firstArrivals) score += _arrivals[first - 1].Distance;
        if (score == _peekedScore && !IsPeeking) return;
        if (!Scored.TryGetValue(score, out var equal)) Scored[score] = equal = [];
        equal.Add(vertex);
    }
}
