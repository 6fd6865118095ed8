using Wend.Engine.Dataflow.Operators;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow;

/// <summary>Decides which worker takes the two sides of each of a rule's joins, and what the rule derives.</summary>
internal sealed class Routing(Rule rule, Slots slots, Flow flow)
{
    /// <summary>A side of a join goes to everyone only if its copies are this many times fewer than the other side.</summary>
    private const int LeastGain = 4;

    private readonly Workspace _workspace = flow.Workspace;
    private readonly Shuffle _shuffle = flow.Shuffle;

    private enum Copied
    {
        Neither,
        Left,
        Right,
    }

    /// <summary>Both sides go by the hash of their key, unless one stays where it is and the other goes to everyone.</summary>
    public (Func<int> OfLeft, Func<int> OfRight) OfJoin(int at, Var[] keys)
    {
        Copied? copied = null;
        var byHash = _shuffle.ByHashOf(slots.Columns(keys));
        Func<int> Of(Copied side) => () => (copied ??= SideToCopy(at, keys)) == Copied.Neither ? byHash()
            : copied == side ? Shuffle.Everyone
            : _workspace.Worker;
        return (Of(Copied.Left), Of(Copied.Right));
    }

    public Operator ToHead()
    {
        var (head, fact) = (rule.Head, slots.Columns(rule.Head.Arguments));
        if (flow.Reducers.TryGetValue(head.Predicate, out var reducer))
        {
            var keys = slots.Columns(head.Arguments[..reducer.KeyCount]);
            var share = slots.Columns(head.Arguments[reducer.KeyCount..]);
            return _shuffle.To(_shuffle.ByHashOf(keys), fact, reducer.InputFrom(keys, share));
        }

        var taker = head.Predicate == Results.Rows
            ? flow.Rows.InputFrom(slots.Columns(head.Arguments[1..]))
            : new Derive(fact, flow.RelationOf(head.Predicate)!);
        var byHash = _shuffle.ByHashOf(fact);
        Func<int> workerOf = flow.Plan.Distributions.GetValueOrDefault(head.Predicate) switch
        {
            Distribution.ByHashOf some => _shuffle.ByHashOf(slots.Columns(some.Columns.Select(column => head.Arguments[column]))),
            Distribution.WithNode { Column: var node } => () => Symbols.IsNode(fact[node])
                ? _shuffle.OwnerOf(fact[node])
                : byHash(),
            Distribution.ByNumber => () => (int)Symbols.WholeOf(fact[0]),
            Distribution.AsDerived => () => _workspace.Worker,
            _ => byHash,
        };
        return _shuffle.To(workerOf, fact, taker);
    }

    // It is first asked in the join's own stratum, when the sizes of the lower ones are final and the same on all workers.
    private Copied SideToCopy(int at, Var[] keys)
    {
        if (keys is []) return Copied.Right;

        var right = (PredicateGoal)rule.Body[at];
        if (_workspace.IsLive || flow.Plan.Strata.IsRecursive(rule)) return Copied.Neither;
        if (rule.Body[0] is not PredicateGoal left || flow.RelationOf(left.Predicate) is null) return Copied.Neither;

        var (leftSize, rightSize) = (flow.TotalSizeOf(left.Predicate), flow.TotalSizeOf(right.Predicate));
        var factor = LeastGain * (_workspace.WorkerOfSite.Max() + 1);
        return rightSize * factor < leftSize ? Copied.Right
            : at == 1 && !right.IsNegated && leftSize * factor < rightSize ? Copied.Left
            : Copied.Neither;
    }
}
