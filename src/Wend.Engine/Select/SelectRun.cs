using System.Collections.Concurrent;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>The coordinator's side of one <c>select</c>: it gathers the atoms' rows and joins them.</summary>
internal sealed class SelectRun : IQueryRun, IDataSource
{
    private const int PageBytes = 60_000;

    private readonly SelectQuery _query;
    private readonly QuerySpec _spec;
    private readonly QueryCoordinator _paths;
    private readonly AtomGatherer _gatherer;
    private readonly Evaluator _terms;
    private readonly Dictionary<Atom, PackedRows> _atoms;
    private readonly ConcurrentDictionary<Atom, Value[]> _sortedRoots = [];
    private readonly ConcurrentDictionary<JoinIndex, Lazy<HashIndex>> _indexes = [];
    private readonly ConcurrentDictionary<Term, Lazy<Value[]>> _shared = [];

    public SelectRun(SelectQuery query, QueryPlan plan, WorkerTeam team, StrategyChoice choice, CancellationToken cancellation)
    {
        var budget = new QueryBudget(plan.Spec.Limits, cancellation);
        (_query, _spec, _paths) = (query, plan.Spec, new QueryCoordinator(plan, team, choice, cancellation));
        _atoms = query.Atoms.ToDictionary(atom => atom, _ => new PackedRows());
        _gatherer = new AtomGatherer(plan, team, _paths, _atoms, budget);
        _terms = new Evaluator(this, _spec.Limits, budget);
    }

    public QueryOutcome? Outcome { get; private set; }

    public async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> RunAsync()
    {
        var warnings = await _paths.SurveyAsync();
        await _gatherer.GatherAsync(_query.Body);

        var rows = Join();
        for (var next = 0; next < rows.Count && !_spec.CountOnly;) yield return PageOf(rows, ref next);
        Outcome = await _paths.OutcomeOfAsync(rows.Count, warnings);
    }

    public long SizeOf(Atom atom) => _atoms[atom].Count;

    public Value[] NodesOf(Atom atom, NodeId origin, bool inOrder)
    {
        if (atom.Parent is null && _sortedRoots.TryGetValue(atom, out var known)) return known;
        var nodes = _atoms[atom].Find(origin);
        if (inOrder) Array.Sort(nodes, Comparisons.ByPlace);
        if (inOrder && atom.Parent is null) _sortedRoots[atom] = nodes;
        return nodes;
    }

    public Value[] LabelsOf(Atom atom, NodeId origin, NodeId end) =>
        [.. _atoms[atom].Find(origin, end).Order(Comparisons.ByValue)!];

    public Value[] BindingsOf(JoinIndex index, TableKey key) =>
        _indexes.GetOrAdd(index, static (index, run) => new(() => run.Build(index)), this).Value.Find(key);

    public Value[] Shared(Term term, Func<Value[]> evaluate) =>
        _shared.GetOrAdd(term, static (_, evaluate) => new(evaluate), evaluate).Value;

    private static List<ReadOnlyMemory<byte>> PageOf(List<Result> rows, ref int next)
    {
        List<ReadOnlyMemory<byte>> page = [];
        for (var size = 0L; next < rows.Count && size < PageBytes; size += page[^1].Length, next++)
        {
            page.Add(rows[next].Json);
        }
        return page;
    }

    private HashIndex Build(JoinIndex index)
    {
        var entries =
            _terms.Blocks.Collect<(TableKey Key, Value Bound)>(index.Steps, new Value?[_query.SlotCount], (binding, made) =>
            {
                var bound = index.Pack(binding);
                foreach (var key in _terms.Blocks.KeysOf(index, index.Key, binding)) made.Add((key, bound));
            });
        var table = new HashIndex(entries.Count);
        foreach (var (key, bound) in entries) table.Add(key, bound);
        return table;
    }

    private List<Result> Join()
    {
        var body = _spec.IsSet ? new Selection(_query.Body.Blocks) { IsDistinct = true, Limit = _query.Body.Limit } : _query.Body;
        return [.. _terms.Blocks.RowsOf(body, new Value?[_query.SlotCount], isNested: false)
            .Take((int)Math.Min(_spec.Limit, int.MaxValue))];
    }
}
