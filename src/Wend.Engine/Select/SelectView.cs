using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>
/// The coordinator's side of a <c>select</c> as a view. The sites keep its atoms up to date, and send how they changed. Here the
/// query's loops are kept as a tree of <see cref="Match"/>es, of which only those that read a changed bucket are done again.
/// </summary>
internal sealed class SelectView : IViewSteps, IDataSource
{
    /// <summary>Above the rank of any loop of an index.</summary>
    private const int RankOfBlocks = 1 << 16;

    private readonly SelectQuery _query;
    private readonly ViewCoordinator _paths;
    private readonly LiveRows _rows;
    private readonly Agenda _agenda = new();
    private readonly Dictionary<JoinIndex, Table> _indexes = [];
    private readonly Dictionary<Term, SharedTerm> _shared = [];
    private readonly WorkerTeam _team;
    private bool _isFilled;

    public SelectView(SelectQuery query, QueryPlan plan, WorkerTeam team, CancellationToken cancellation)
    {
        var budget = new QueryBudget(plan.Spec.Limits, cancellation);
        (_query, _paths, _rows) = (query, new ViewCoordinator(plan, team), new LiveRows(query.Body, budget));
        _team = team;
        Atoms = new LiveAtoms(query.Atoms, budget);
        Terms = new Evaluator(this, plan.Spec.Limits, budget);
    }

    public LiveAtoms Atoms { get; }

    public Evaluator Terms { get; }

    public long EvaluationCount => _agenda.EvaluationCount;

    public async Task<StepOutcome?> StepAsync(long version)
    {
        if (!await _paths.PropagateAsync(version)) return null;
        var ended = await _team.AskAllAsync(new EndStep());
        var delta = Apply(ended);
        return new StepOutcome(delta, _rows.Count, Terms.Budget.Bytes + ended.Sum(reply => reply.MemoryBytes));
    }

    public long SizeOf(Atom atom) => Atoms.NodesOf(atom)[default].Count;

    public Value[] NodesOf(Atom atom, NodeId origin, bool inOrder) => Read(Atoms.NodesOf(atom)[new(origin.Bits)]);

    public Value[] LabelsOf(Atom atom, NodeId origin, NodeId end) => Read(Atoms.LabelsOf(atom)[new(origin.Bits, end.Bits)]);

    public Value[] BindingsOf(JoinIndex index, TableKey key) => Read(TableOf(index)[key]);

    public Table TableOf(JoinIndex index)
    {
        if (_indexes.TryGetValue(index, out var known)) return known;
        var table = _indexes[index] = new Table(isOrdered: false);
        Keep(new Loops(this, [], index.Steps, Rank: 0, binding =>
        {
            var (bound, keys) = (new Several(binding), Terms.Blocks.KeysOf(index, index.Key, binding));
            foreach (var key in keys) table[key].Add(bound);
            return () => Array.ForEach(keys, key => table[key].Remove(bound));
        }));
        return table;
    }

    public Value[] Shared(Term term, Func<Value[]> evaluate) =>
        (_shared.TryGetValue(term, out var shared) ? shared : _shared[term] = new SharedTerm(_agenda)).Get(evaluate);

    private Value[] Read(ValueBucket bucket)
    {
        _agenda.Reader!.Note(bucket);
        return bucket.Values;
    }

    private RowDelta Apply(List<StepEnded> ended)
    {
        foreach (var (atom, change) in ended.SelectMany(reply => _query.Atoms.Zip(reply.Atoms)))
        {
            Atoms.Apply(atom, change);
        }
        var isFill = !_isFilled;
        _isFilled = true;
        foreach (var (number, block) in (isFill ? _query.Body.Blocks : []).Index()) Keep(block, number);

        _agenda.Finish();
        var delta = _rows.TakeChanges();
        return isFill ? new RowDelta([], []) : delta;
    }

    private void Keep(Block block, int number)
    {
        var (runner, plan) = (Terms.Blocks, Terms.Blocks.PlanOf(block, isNested: false));
        var groups = block.IsGrouped
            ? new LiveGroups(_agenda, block, group => runner.ResultOf(block, number, group, new Value?[_query.SlotCount]), _rows)
            : null;
        Keep(new Loops(this, plan.Guards, plan.Steps, RankOfBlocks, binding =>
            groups?.Add(runner.ShareOf(block, binding)) ?? _rows.Add(runner.ResultOf(block, number, binding))));
    }

    // The buckets that a match watches are what keep it alive.
    private void Keep(Loops loops) => _ = new Match(_agenda, loops, level: 0, new Value?[_query.SlotCount]);

    /// <summary>A term that needs no binding. When what it read changes, so does all that read it.</summary>
    private sealed class SharedTerm(Agenda agenda) : Computation(agenda, rank: -1)
    {
        private readonly ValueBucket _readers = new Table(isOrdered: false)[default];
        private Value[]? _values;

        public Value[] Get(Func<Value[]> evaluate)
        {
            Agenda.Reader!.Note(_readers);
            return _values ??= Reading(evaluate);
        }

        protected override void Redo()
        {
            _values = null;
            _readers.Tell(Value.Of(false));
        }
    }
}
