using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Formats.Xml;

/// <summary>A content model as an automaton on element names, made deterministic only as far as documents lead it.</summary>
internal sealed class ContentAutomaton
{
    public const int Start = 0;
    public const int Stuck = -1;

    private const int Final = 1;

    // A move with no name is free.
    private readonly List<List<(string? Name, int Target)>> _moves = [[], []];
    private readonly OrderedDictionary<int[], bool> _sets = new(SequenceComparer.Instance);
    private readonly Dictionary<(int State, string Name), int> _next = [];
    private readonly Expansion _expansion = Expansion.Current;

    public ContentAutomaton(Particle model)
    {
        Connect(model, Start, Final);
        NumberOf([Start]);
    }

    public bool IsFinal(int state) => _sets.GetAt(state).Value;

    public IEnumerable<string> Expected(int state) => MovesFrom(state).Select(move => move.Name).OfType<string>().Distinct();

    public int Next(int state, string name) =>
        _next.TryGetValue((state, name), out var known) ? known : _next[(state, name)] = Find(state, name);

    private int Find(int state, string name) =>
        MovesFrom(state).Where(move => move.Name == name).Select(move => move.Target).ToList() is [_, ..] targets
            ? NumberOf(targets)
            : Stuck;

    private IEnumerable<(string? Name, int Target)> MovesFrom(int state)
    {
        var places = _sets.GetAt(state).Key;
        _expansion.Charge(places.Length);
        return places.SelectMany(place => _moves[place]);
    }

    private int NumberOf(List<int> places)
    {
        HashSet<int> closure = [.. places];
        for (var at = 0; at < places.Count; at++)
        {
            places.AddRange(
                [.. _moves[places[at]].Where(move => move.Name is null && closure.Add(move.Target)).Select(move => move.Target)]);
        }

        _expansion.Charge(closure.Count * sizeof(int));
        _sets.TryAdd([.. closure.Order()], closure.Contains(Final), out var number);
        return number;
    }

    private int NewPlace()
    {
        _expansion.Charge(Expansion.BytesPerNode);
        _moves.Add([]);
        return _moves.Count - 1;
    }

    private void Connect(Particle particle, int from, int to)
    {
        var (entry, exit) = (NewPlace(), NewPlace());
        _moves[from].Add((null, entry));
        _moves[exit].Add((null, to));
        if (particle.IsOptional) _moves[from].Add((null, to));
        if (particle.Repeats) _moves[exit].Add((null, entry));
        var place = entry;
        foreach (var part in particle.Parts)
        {
            if (particle.IsChoice) Connect(part, entry, exit);
            else Connect(part, place, place = NewPlace());
        }

        if (!particle.IsChoice) _moves[place].Add((particle.Name, exit));
    }
}
