using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>Asks the data about a node of this worker.</summary>
internal sealed class Lookup(DataGoal goal, Columns inputs, Columns outputs, Operator next, Flow flow) : Operator
{
    private readonly List<(long First, long Second)> _found = [];
    private (NodeFacts? Facts, NodeFacts.Asker Ask) _opened;

    public override void Push(long rank, long weight)
    {
        foreach (var (first, second) in Ask(inputs[0], inputs[inputs.Count - 1]))
        {
            flow.Effort.Spend();
            if (outputs.Match([first, second])) next.Push(rank, weight);
        }
    }

    /// <summary>The list is valid until the next call.</summary>
    public List<(long First, long Second)> Ask(long first, long second)
    {
        if (_opened.Facts != flow.Facts) _opened = (flow.Facts, flow.Facts.Open(goal));
        _found.Clear();
        _opened.Ask(first, second, _found);
        return _found;
    }

    /// <summary>Lets go of the version that it last read.</summary>
    public void Close() => _opened = default;
}

/// <summary>
/// A <see cref="Lookup"/> in a view: a join whose right side is filled for each key when that is first asked. All that is asked
/// depends on one document or graph node, and when that changes its keys are asked again.
/// </summary>
internal sealed class LiveLookup(Lookup lookup, Columns inputs, int outputCount, Join join, QueryBudget budget) : Operator
{
    private readonly KeyedRows _keysByPlace = new(1, 3, budget);
    private readonly List<long[]> _gone = [];
    private readonly List<long[]> _come = [];

    public override void Push(long rank, long weight)
    {
        var (first, second) = (inputs[0], inputs[inputs.Count - 1]);
        if (!Symbols.IsNode(first))
        {
            lookup.Push(rank, weight);
            return;
        }
        ReadOnlySpan<long> asked = [Vertex.PlaceOf(new NodeId(first)).Bits, first, second];
        if (!_keysByPlace.Contains(asked))
        {
            _keysByPlace.Add(asked, 1);
            foreach (var row in RowsFor(first, second)) join.Right.Add(row, 1);
        }
        join.Push(rank, weight);
    }

    /// <summary>Finds how the answers have changed, before anything in the stratum does.</summary>
    public void Review(IEnumerable<NodeId> changedPlaces)
    {
        foreach (var asked in changedPlaces.SelectMany(place => _keysByPlace.RowsOf([place.Bits])))
        {
            var key = asked.AsSpan(1, inputs.Count);
            var before = join.Right.RowsOf(key);
            if (join.Left.First(key) == KeyedRows.None)
            {
                _keysByPlace.Add(asked, -1);
                foreach (var row in before) join.Right.Add(row, -1);
                continue;
            }
            var after = RowsFor(asked[1], asked[2]);
            _gone.AddRange(before.ExceptBy(after.Select(AnswerIn), AnswerIn));
            _come.AddRange(after.Where(row => !join.Right.Contains(row)));
        }
    }

    public void Apply(bool isAdding)
    {
        var rows = isAdding ? _come : _gone;
        foreach (var row in rows) join.ChangeRight(row, isAdding ? 1 : -1);
        rows.Clear();
    }

    public void Close() => lookup.Close();

    // A row has a key, at most two answers and a rank, so these columns hold all its answers.
    private static (long, long) AnswerIn(long[] row) => (row[^2], row[Math.Max(0, row.Length - 3)]);

    private List<long[]> RowsFor(long first, long second) =>
    [
        .. lookup.Ask(first, second).Distinct().Select(found =>
            (long[])[.. ((ReadOnlySpan<long>)[first, second])[..inputs.Count],
                .. ((ReadOnlySpan<long>)[found.First, found.Second])[..outputCount], 0]),
    ];
}
