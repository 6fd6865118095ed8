using Wend.Engine.Dataflow.Operators;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;

namespace Wend.Engine.Dataflow;

/// <summary>What an atom's facts are to the pipeline that reads them.</summary>
internal enum Role
{
    Binding,
    Joined,
    Negated,
}

/// <summary>An atom that reads a lower stratum.</summary>
internal sealed record Feed(Relation Relation, Reader Reader, Role Role)
{
    public void Pass(bool isAdded)
    {
        foreach (var number in Relation.Changes(isAdded)) Reader.Read(Relation.Rows[number], 0, isAdded ? 1 : -1);
    }
}

/// <summary>
/// One worker's part of some predicates that are recursive together. A step has up to two <b>phases</b>, each of which runs to
/// its end on all workers before the next starts on any. A view takes derivations away, and then adds some. A query fills the
/// right sides of its joins, so that it need not keep the left, and then adds.
/// </summary>
internal sealed class Stratum(Workspace workspace)
{
    public List<Relation> Relations { get; } = [];

    public List<Feed> Feeds { get; } = [];

    public List<IStepped> Sources { get; } = [];

    public List<Fetching> Fetches { get; } = [];

    /// <summary>The pipelines that start from no atom.</summary>
    public List<Operator> Facts { get; } = [];

    /// <summary>Whether this step of a view may have work for it on this worker.</summary>
    public bool IsStirred => Facts.Count > 0 || Relations.Exists(relation => relation.IsTouched)
        || Feeds.Exists(feed => feed.Relation.IsTouched) || Sources.Exists(source => source.IsStirred);

    /// <summary>What begins each phase. The list is the same on every worker.</summary>
    public IEnumerable<Action> Phases()
    {
        if (workspace.IsLive) yield return () => Apply(isAdding: false);
        else if (Feeds.Exists(IsReadFirst)) yield return FillJoins;
        yield return () => Apply(isAdding: true);
    }

    public void Drain()
    {
        for (var hasWork = true; hasWork;)
        {
            hasWork = false;
            foreach (var relation in Relations) hasWork |= relation.Drain();
            hasWork = hasWork || Fetches.Exists(fetching => fetching.AskForNextBatch());
        }
    }

    private bool IsReadFirst(Feed feed) => !workspace.IsLive && feed.Role != Role.Binding;

    private void FillJoins()
    {
        foreach (var feed in Feeds.Where(IsReadFirst)) feed.Pass(isAdded: true);
    }

    private void Apply(bool isAdding)
    {
        if (isAdding) Relations.ForEach(relation => (relation as RankedRelation)?.Revive());
        foreach (var source in Sources) source.Apply(isAdding);

        // A fact that comes takes away what its negation allowed.
        foreach (var feed in Feeds.Where(feed => !IsReadFirst(feed))) feed.Pass(feed.Role == Role.Negated ? !isAdding : isAdding);
        if (!isAdding) return;

        if (workspace.IsHome) Facts.ForEach(fact => fact.Push(0, 1));
        Facts.Clear();
    }
}
