using Wend.Engine.Dataflow.Operators;
using Wend.Engine.Dataflow.Tables;

namespace Wend.Engine.Dataflow;

/// <summary>What an atom's facts are to the pipeline that reads them.</summary>
internal enum Role
{
    Binding,
    Joined,
    Negated,

    /// <summary>The input of an aggregate.</summary>
    Solution,
}

/// <summary>An atom that reads a lower stratum.</summary>
internal sealed record Feed(Relation Relation, Reader Reader, Role Role);

/// <summary>Gives the facts of an input predicate that a step adds, or else removes. Each has one or two arguments.</summary>
internal delegate IEnumerable<(long First, long Second)> InputChanges(bool isAdded);

/// <summary>
/// One worker's part of some predicates that are recursive together. A step has up to three <b>phases</b>, each of which runs to
/// its end on all workers before the next starts on any: fill what must be complete, take derivations away, and add derivations.
/// </summary>
internal sealed class Stratum(Flow flow)
{
    public List<(string Predicate, Relation Relation)> Relations { get; } = [];

    public List<Feed> Feeds { get; } = [];

    public List<LiveLookup> Lookups { get; } = [];

    public List<Reducer> Reducers { get; } = [];

    /// <summary>The pipelines that start from no atom.</summary>
    public List<Operator> Facts { get; } = [];

    /// <summary>What begins each phase. The list is the same on every worker.</summary>
    public IEnumerable<Action> Phases()
    {
        if (Feeds.Exists(IsReadFirst)) yield return Prepare;
        if (flow.IsLive) yield return () => Apply(isAdding: false);
        yield return () => Apply(isAdding: true);
    }

    public void Drain()
    {
        for (var hasWork = true; hasWork;)
        {
            hasWork = false;
            foreach (var (_, relation) in Relations) hasWork |= relation.Drain();
        }
    }

    private static void Pass(Feed feed, bool isAdded)
    {
        foreach (var number in feed.Relation.Changes(isAdded)) feed.Reader.Read(feed.Relation.Rows[number], 0, isAdded ? 1 : -1);
    }

    // A query keeps no bindings for a join whose other side is complete, so that side must be there first.
    private bool IsReadFirst(Feed feed) => feed.Role == Role.Solution || (!flow.IsLive && feed.Role != Role.Binding);

    private void Prepare()
    {
        foreach (var feed in Feeds.Where(IsReadFirst))
        {
            Pass(feed, isAdded: false);
            Pass(feed, isAdded: true);
        }
    }

    private void Apply(bool isAdding)
    {
        foreach (var (_, relation) in isAdding ? Relations : []) (relation as RankedRelation)?.Revive();
        foreach (var lookup in isAdding ? [] : Lookups) lookup.Review(flow.ChangedPlaces);
        foreach (var lookup in Lookups) lookup.Apply(isAdding);
        foreach (var reducer in Reducers) reducer.Apply(isAdding);
        foreach (var feed in Feeds.Where(feed => !IsReadFirst(feed)))
        {
            Pass(feed, isAdded: isAdding != (feed.Role == Role.Negated));
        }
        foreach (var (predicate, relation) in Relations)
        {
            foreach (var (first, second) in flow.Inputs.GetValueOrDefault(predicate)?.Invoke(isAdding) ?? [])
            {
                relation.Add(((ReadOnlySpan<long>)[first, second])[..relation.Rows.Width], 0, isAdding ? 1 : -1);
            }
        }
        if (!isAdding) return;
        foreach (var fact in flow.Mail.IsHome ? Facts : []) fact.Push(0, 1);
        Facts.Clear();
    }
}
