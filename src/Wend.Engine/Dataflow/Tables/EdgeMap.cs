using System.Collections.Immutable;
using Wend.Graph;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>One label's derived edges at one version, in both directions. Any thread may read it.</summary>
internal sealed class EdgeMap(ImmutableDictionary<(bool Backward, NodeId Node), NodeId[]> rows)
{
    public static EdgeMap Empty { get; } = new([]);

    public IEnumerable<(long From, long To)> Pairs =>
        rows.Where(row => !row.Key.Backward).SelectMany(row => row.Value, (row, far) => (row.Key.Node.Bits, far.Bits));

    public NodeId[] From(NodeId node, bool backward) => rows.GetValueOrDefault((backward, node), []);

    /// <summary>The map after a step's changes to the predicate of its edges.</summary>
    public EdgeMap After(Relation facts)
    {
        ILookup<(bool, NodeId), NodeId> ByEnd(bool isAdded) =>
            (from number in facts.Changes(isAdded)
             from near in (int[])[0, 1]
             select (Key: (near == 1, new NodeId(facts.Rows[number][near])), Far: new NodeId(facts.Rows[number][1 - near])))
            .ToLookup(edge => edge.Key, edge => edge.Far);

        var (gone, come, next) = (ByEnd(isAdded: false), ByEnd(isAdded: true), rows.ToBuilder());
        foreach (var key in gone.Concat(come).Select(row => row.Key).Distinct())
        {
            NodeId[] fars = [.. rows.GetValueOrDefault(key, []).Except(gone[key]), .. come[key]];
            if (fars is []) next.Remove(key);
            else next[key] = fars;
        }
        return new(next.ToImmutable());
    }
}
