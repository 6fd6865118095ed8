using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Runtime;
using Wend.Graph.Budgets;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Solvers;

/// <summary>
/// Solves a <see cref="FusionRule"/>. A key may itself hold an unknown object, so merging goes on until no more keys are equal.
/// Known objects keep their own facts, and an unknown one that shares a key with several is each of them.
/// </summary>
internal sealed class KeyMerging : ISolver
{
    private const int BytesPerFact = 80;

    public void Solve(Relation[] inputs, Action<ReadOnlySpan<long>> output, Symbols symbols, QueryBudget budget)
    {
        budget.Charge(BytesPerFact * inputs.Sum(input => (long)input.Rows.Count));
        var classes = new Classes(symbols);
        for (var hasMerged = true; hasMerged;)
        {
            hasMerged = false;
            foreach (var keyed in inputs[1..]) hasMerged |= MergeByKey(keyed, classes, budget.ForScratch());
        }
        foreach (var unknown in inputs[0].Facts.Select(number => inputs[0].Rows[number][0]))
        {
            foreach (var standIn in classes.StandInsOf(unknown)) output([unknown, standIn]);
        }
    }

    private static bool MergeByKey(Relation keyed, Classes classes, QueryBudget budget)
    {
        var (keys, key, hasMerged) = (new RowSet(keyed.Rows.Width - 1, budget), new long[keyed.Rows.Width - 1], false);
        List<long> firstHolders = [];
        foreach (var number in keyed.Facts)
        {
            Budget.Checkpoint();
            var row = keyed.Rows[number];
            for (var column = 0; column < key.Length; column++) key[column] = classes.RootOf(row[column + 1]);
            var known = keys.Add(key);
            if (known == firstHolders.Count) firstHolders.Add(row[0]);
            else hasMerged |= classes.Merge(firstHolders[known], row[0]);
        }
        return hasMerged;
    }

    /// <summary>A union-find. The root of a class is its member with the least hash, in any order of facts.</summary>
    private sealed class Classes(Symbols symbols)
    {
        private readonly Dictionary<long, long> _parents = [];

        private ILookup<long, long> KnownByRoot => field ??=
            _parents.Keys.Union(_parents.Values).Where(value => !symbols.IsUnknown(value)).ToList().ToLookup(RootOf);

        public long RootOf(long value)
        {
            var root = value;
            while (_parents.TryGetValue(root, out var parent)) root = parent;
            while (value != root) (_parents[value], value) = (root, _parents[value]);
            return root;
        }

        /// <summary>Tells whether they were apart.</summary>
        public bool Merge(long one, long other)
        {
            (one, other) = (RootOf(one), RootOf(other));
            if (one == other) return false;
            if (symbols.HashOf(one) < symbols.HashOf(other)) _parents[other] = one;
            else _parents[one] = other;
            return true;
        }

        /// <summary>For when all are merged.</summary>
        public IEnumerable<long> StandInsOf(long unknown) => KnownByRoot[RootOf(unknown)].DefaultIfEmpty(RootOf(unknown));
    }
}
