using System.Buffers;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Indexes;

namespace Wend.Engine.Paths.Indexes;

/// <summary>
/// Answers a twig for the documents of one site that its summary still covers. Each test goes forward, from the nodes that reach
/// it, or backward, from the value index, whichever has less to look at. A query can thus start in its middle.
/// </summary>
internal sealed class TwigRun
{
    /// <summary>Reading a node's text in its document costs about this many entries of an index.</summary>
    private const int CostOfReading = 8;

    private readonly PathSummary _summary;
    private readonly Partition _partition;
    private readonly GraphView _view;
    private readonly QueryBudget _budget;
    private readonly Dictionary<DownStep, SummaryWalk> _walks = new(ReferenceEqualityComparer.Instance);
    private readonly ArrayBufferWriter<byte> _scratch = new();
    private Dictionary<int, ulong[]> _ends;

    public TwigRun(Twig twig, PathSummary summary, Partition partition, GraphView view, QueryBudget budget)
    {
        (_summary, _partition, _view, _budget) = (summary, partition, view, budget);
        var documents = Bits.ForCount(summary.DocumentCount);
        documents.Fill(0, summary.DocumentCount);
        foreach (var slot in partition.Index.ChangedSlots)
        {
            if (summary.NumberAt(slot) is >= 0 and var stale) documents[stale >> 6] &= ~(1UL << stale);
        }
        _ends = new() { [0] = documents };
        foreach (var step in twig.Steps) Follow(step);
    }

    /// <summary>The nodes and index entries that it looked at one by one.</summary>
    public long VisitCount { get; private set; }

    public long Count => _ends.Values.Sum(Bits.CountSet);

    /// <summary>The documents that it says nothing of.</summary>
    public IEnumerable<StoredDocument> Uncovered =>
        _partition.Index.ChangedSlots.Union(_summary.OmittedSlots)
            .Select(slot => _partition.Documents[slot]).OfType<StoredDocument>();

    /// <summary>Whether it answers for the document in a slot.</summary>
    public bool Covers(int slot) => _summary.NumberAt(slot) >= 0 && !_partition.Index.ChangedSlots.Contains(slot);

    /// <summary>The id of each document with some of the answer, and those nodes in order.</summary>
    public IEnumerable<(int Source, ArraySegment<int> Nodes)> Ends()
    {
        var nodes = EndsInOrder();
        for (int first = 0, end = 0, document = 0; first < nodes.Length; first = end)
        {
            document = _summary.DocumentOf(nodes[first], document);
            end = Sorted.FirstAbove(nodes, _summary.FirstNodeOf(document + 1) - 1, first);
            var own = new ArraySegment<int>(nodes, first, end - first);
            Subtract(own, _summary.FirstNodeOf(document));
            yield return (_partition.Layout.IdOf(_partition.Site, _summary.SlotOf(document)), own);
        }
    }

    private static void Subtract(Span<int> numbers, int amount)
    {
        foreach (ref var number in numbers) number -= amount;
    }

    private static bool IsEmpty(ulong[] nodes) => !nodes.AsSpan().ContainsAnyExcept(0UL);

    private int[] EndsInOrder()
    {
        _budget.Charge(sizeof(int) * Count);
        var nodes = GC.AllocateUninitializedArray<int>((int)Count);
        var count = 0;
        foreach (var (path, chosen) in _ends) count += chosen.Gather(_summary.ExtentOf(path), nodes.AsSpan(count));
        if (_ends.Count > 1) Sorted.MakeDistinct(nodes, bound: _summary.FirstNodeOf(_summary.DocumentCount));
        return nodes;
    }

    private void Follow(TwigStep step)
    {
        Dictionary<int, ulong[]> reached = [];
        foreach (var (path, nodes) in _ends.SelectMany(from => Reached(from.Key, from.Value, step)))
        {
            if (reached.TryAdd(path, nodes)) _budget.Charge(sizeof(ulong) * (nodes.Length + 8L));
            else reached[path].UnionWith(nodes);
        }
        _ends = [];
        foreach (var (path, nodes) in reached)
        {
            if (Filter(path, nodes, step.Test) is var passing && !IsEmpty(passing)) _ends[path] = passing;
        }
    }

    /// <summary>Where a step's move leads, before its test. Each set is new.</summary>
    private IEnumerable<(int Path, ulong[] Nodes)> Reached(int path, ulong[] chosen, TwigStep step) =>
        step is UpStep up ? Above(path, chosen, up) : Below(path, chosen, (DownStep)step);

    private IEnumerable<(int Path, ulong[] Nodes)> Above(int lower, ulong[] chosen, UpStep step)
    {
        for (int upper = lower, level = 0; upper >= 0 && level <= step.Most; upper = _summary.Parents[upper], level++)
        {
            var isRuledOut = step.Test is JoinedTests { IsAnd: true, Parts: [LabelCondition first, ..] } && !Holds(first, upper);
            if (level < step.Least || isRuledOut) continue;
            _budget.CheckCancelled();
            VisitCount++;
            var around = Bits.ForCount(_summary.ExtentOf(upper).Length);
            RegionJoins.Up(_summary.ExtentOf(lower), chosen, _summary.ExtentOf(upper), around);

            // The next level is found from this one, which has no more nodes.
            (lower, chosen) = (upper, [.. around]);
            yield return (upper, around);
        }
    }

    private bool Holds(LabelCondition condition, int path) =>
        condition.Holds(path == 0 ? Label.None : _partition.Labels[_summary.Labels[path]]);

    private IEnumerable<(int Path, ulong[] Nodes)> Below(int upper, ulong[] chosen, DownStep step)
    {
        if (!_walks.TryGetValue(step, out var walk))
        {
            _walks[step] = walk = new(_summary, new Stepper(_view, step.Automaton, (_, _) => true), _partition.Site);
        }
        foreach (var path in walk.StopsFrom(upper, firstState: 0).Select(stop => stop.Path).Distinct())
        {
            _budget.CheckCancelled();
            VisitCount++;
            var nodes = RegionJoins.Down(_summary.ExtentOf(upper), chosen, _summary.ExtentOf(path));
            _view.Analysis?.Note(
                $"{step.Path}", "summary", ShareOf(upper, chosen) * _summary.ExtentOf(path).Length, nodes.CountSet());
            if (!IsEmpty(nodes)) yield return (path, nodes);
        }
    }

    private double ShareOf(int path, ulong[] nodes) => (double)nodes.CountSet() / Math.Max(1, _summary.ExtentOf(path).Length);

    /// <summary>Those of some nodes that pass a test. The given set is left as it is.</summary>
    private ulong[] Filter(int path, ulong[] nodes, TwigTest? test)
    {
        if (test is null || IsEmpty(nodes)) return nodes;
        switch (test)
        {
            case Twig twig: return Leading(path, nodes, twig.Steps);
            case LabelCondition condition: return Holds(condition, path) ? nodes : new ulong[nodes.Length];
            case ValueTest value: return Passing(path, nodes, value);
            case NegatedTest not: return nodes.Without(Filter(path, nodes, not.Negated));
            case JoinedTests { IsAnd: true } all: return all.Parts.Aggregate(nodes, (left, part) => Filter(path, left, part));
            default:
                return nodes.Without(
                    ((JoinedTests)test).Parts.Aggregate(nodes, (left, part) => left.Without(Filter(path, left, part))));
        }
    }

    /// <summary>Those of some nodes from which the steps lead somewhere.</summary>
    private ulong[] Leading(int path, ulong[] nodes, ArraySegment<TwigStep> steps)
    {
        if (steps.Count == 0 || IsEmpty(nodes)) return nodes;
        var leading = new ulong[nodes.Length];
        foreach (var (next, reached) in Reached(path, nodes, steps[0]))
        {
            var onward = Leading(next, Filter(next, reached, steps[0].Test), steps[1..]);
            if (steps[0] is DownStep) RegionJoins.Up(_summary.ExtentOf(next), onward, _summary.ExtentOf(path), leading);
            else leading.UnionWith(RegionJoins.Down(_summary.ExtentOf(next), onward, _summary.ExtentOf(path)));
        }

        // An ancestor may also hold nodes that were not asked about.
        return steps[0] is DownStep ? leading : nodes.Without(nodes.Without(leading));
    }

    private ulong[] Passing(int path, ulong[] nodes, ValueTest test)
    {
        var (passing, forwardCost, size) =
            (new ulong[nodes.Length], CostOfReading * nodes.CountSet(), _summary.ExtentOf(path).Length);

        // An index costs about two readings of all its nodes, so it is made only by a test that would read a good part of them.
        var index = _summary.ValuesOf(path, test.Source, mayBuild: forwardCost >= size, isNeeded: _view.Analysis is not null);
        var (candidates, hitCount) = (index is null ? default : test.Candidates(index), 0L);
        foreach (var value in candidates.Span) hitCount += index!.RanksOf(value).Length;

        var isBackward = index is not null && hitCount <= forwardCost;
        if (isBackward) AddFromIndex(index!, candidates.Span, test, nodes, passing);
        else AddByReading(path, test, nodes, passing);
        VisitCount += isBackward ? hitCount : forwardCost / CostOfReading;
        _view.Analysis?.Note(
            $"[{test.Text}]", isBackward ? "backward, from the value index" : "forward, reading each node",
            ShareOf(path, nodes) * (index is null ? size / 2 : hitCount), passing.CountSet());
        return passing;
    }

    private void AddFromIndex(ValueIndex index, ReadOnlySpan<int> candidates, ValueTest test, ulong[] nodes, ulong[] passing)
    {
        foreach (var value in candidates)
        {
            _budget.CheckCancelled();
            if (!test.Holds(index[value])) continue;
            foreach (var rank in index.RanksOf(value)) passing[rank >> 6] |= nodes[rank >> 6] & (1UL << rank);
        }
    }

    private void AddByReading(int path, ValueTest test, ulong[] nodes, ulong[] passing)
    {
        var document = 0;
        foreach (var rank in nodes.Members())
        {
            _budget.CheckCancelled();
            var node = _summary.ExtentOf(path)[rank];
            document = _summary.DocumentOf(node, document);
            if (test.Source.HasSome(
                _summary.DocumentAt(document).Content, node - _summary.FirstNodeOf(document), _scratch, test.Holds))
            {
                passing.Set(rank);
            }
        }
    }
}
