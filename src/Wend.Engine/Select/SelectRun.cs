using System.Buffers;
using System.Runtime.InteropServices;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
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
    private readonly Dictionary<Atom, Value[]> _sortedRoots = [];
    private readonly Dictionary<JoinIndex, HashIndex> _indexes = [];
    private readonly Dictionary<Term, Value[]> _shared = [];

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

        // The joins may take long, and the actor that resumed this must stay free to hear that the reader has gone.
        var rows = await Task.Run(() => SelectProgram.Guarded(Join));
        for (var next = 0; next < rows.Count && !_spec.CountOnly;) yield return PageOf(rows, ref next);
        Outcome = _paths.OutcomeOf(rows.Count, warnings);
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
        (_indexes.TryGetValue(index, out var known) ? known : _indexes[index] = Build(index)).Find(key);

    public Value[] Shared(Term term, Func<Value[]> evaluate) =>
        _shared.TryGetValue(term, out var known) ? known : _shared[term] = evaluate();

    private static List<ReadOnlyMemory<byte>> PageOf(List<Result> rows, ref int next)
    {
        var json = new ArrayBufferWriter<byte>(PageBytes + (PageBytes / 4));
        List<ReadOnlyMemory<byte>> page = [];
        while (next < rows.Count && json.WrittenCount < PageBytes)
        {
            var start = json.WrittenCount;
            RowJson.Write(rows[next++].Members, json);
            page.Add(json.WrittenMemory[start..]);
        }
        return page;
    }

    private HashIndex Build(JoinIndex index)
    {
        var table = new HashIndex();
        var binding = new Value?[_query.SlotCount];
        _terms.Blocks.Run(index.Steps, 0, binding, () =>
        {
            var bound = new Several([.. binding]);
            _terms.Budget.Charge(150 + (8 * binding.Length));
            foreach (var key in _terms.Blocks.KeysOf(index, index.Key, binding)) table.Add(key, bound);
            return true;
        });
        return table;
    }

    private List<Result> Join()
    {
        var body = _spec.IsSet ? new Selection(_query.Body.Blocks) { IsDistinct = true, Limit = _query.Body.Limit } : _query.Body;
        return [.. _terms.Blocks.RowsOf(body, new Value?[_query.SlotCount], isNested: false)
            .Take((int)Math.Min(_spec.Limit, int.MaxValue))];
    }

    /// <summary>Each key leads to its last value, and each value to the one before it, so a key costs no object.</summary>
    private sealed class HashIndex
    {
        private const int MostCopied = 8;

        private readonly Dictionary<TableKey, Value[]> _long = [];
        private readonly Dictionary<TableKey, (int Last, int Count)> _chains = [];
        private readonly List<(Value Value, int Before)> _links = [];

        public void Add(TableKey key, Value value)
        {
            ref var chain = ref CollectionsMarshal.GetValueRefOrAddDefault(_chains, key, out _);
            _links.Add((value, chain.Last));
            chain = (_links.Count - 1, chain.Count + 1);
        }

        public Value[] Find(TableKey key)
        {
            var (link, count) = _chains.GetValueOrDefault(key);
            if (count > MostCopied && _long.TryGetValue(key, out var known)) return known;
            var values = new Value[count];
            while (count > 0) (values[--count], link) = _links[link];
            return values.Length > MostCopied ? _long[key] = values : values;
        }
    }
}
