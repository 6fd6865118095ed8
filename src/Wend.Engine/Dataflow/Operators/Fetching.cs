using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>
/// Runs an <see cref="OutsideRule"/> for this worker's share of the <b>keys</b>, which are the facts of its body. It waits until
/// all else has come to rest, so that they go to the database in batches, also in a recursion.
/// </summary>
/// <remarks>
/// Documents give texts where a table has numbers. So a text fits a number that it reads as, and a fact has the key as it was
/// given. Wend decides what fits, so that no collation or affinity does.
/// </remarks>
internal sealed class Fetching(OutsideRule rule, RowSet? keys, Relation output, Workspace workspace)
{
    private const int KeysPerBatch = 20_000;

    private readonly Symbols _symbols = workspace.Symbols;
    private readonly int[] _given = rule.Given;
    private bool _hasBegun;
    private int _askedCount;

    /// <summary>Tells whether there was anything to ask.</summary>
    public bool AskForNextBatch()
    {
        // One worker asks even with no key, so that a missing table is an error whatever the data is.
        var isFirst = !_hasBegun && workspace.IsHome;
        long[][] batch = [.. Enumerable.Range(_askedCount, Math.Min(KeysPerBatch, (keys?.Count ?? 0) - _askedCount))
            .Select(number => keys![number].ToArray())];
        (_hasBegun, _askedCount) = (true, _askedCount + batch.Length);
        if (batch is [] && !isFirst) return false;

        if (batch.Any(key => key.Any(Symbols.IsNode)))
        {
            var name = Versions.WrittenOf(rule.Head.Predicate);
            throw ProblemException.BadInput($"the table {name} takes no node; give it text(X), or use = in a pattern");
        }
        var byLikeness = (keys is null ? [[]] : batch).ToLookup(key => LikenessOf(key.Select(_symbols.ValueOf)));
        ColumnFilter FilterAt(int column, int place) =>
            new(column, [.. batch.Select(key => key[place]).Distinct().Select(_symbols.ValueOf)]);
        workspace.Attached[rule.Table.Database].Read(
            rule.Table, [.. _given.Select(FilterAt)], row => Add(row, byLikeness), workspace.Budget.Cancellation);
        return true;
    }

    // Few keys share this with a row without fitting it.
    private static int LikenessOf(IEnumerable<Value> values) => values.Aggregate(
        0, (hash, value) => HashCode.Combine(hash, value.IsNumeric ? value.Number.GetHashCode() : value.Text!.GetHashCode()));

    private static bool Fits(Value given, Value cell) => cell.Kind == NodeKind.Number && cell.IsNumeric
        ? given.IsNumeric && given.CompareNumberTo(cell) == 0
        : given.Text == cell.Text;

    private void Add(Value[] row, ILookup<int, long[]> keysByLikeness)
    {
        Budget.Checkpoint();
        Value[] cells = [.. _given.Select(column => row[column])];
        foreach (var key in keysByLikeness[LikenessOf(cells)])
        {
            if (!key.Select(_symbols.ValueOf).Zip(cells, Fits).All(fits => fits)) continue;
            var fact = Array.ConvertAll(row, _symbols.Of);
            foreach (var (column, given) in _given.Zip(key)) fact[column] = given;
            output.Add(fact, rank: 0, weight: 1);
        }
    }
}
