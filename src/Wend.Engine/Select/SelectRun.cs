using System.Buffers;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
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
    private readonly Dictionary<JoinIndex, Table> _indexes = [];
    private readonly Dictionary<Term, Value[]> _shared = [];

    public SelectRun(SelectQuery query, QueryPlan plan, WorkerTeam team, StrategyChoice choice, CancellationToken cancellation)
    {
        var budget = new QueryBudget(plan.Spec.Limits, cancellation);
        (_query, _spec, _paths) = (query, plan.Spec, new QueryCoordinator(plan, team, choice, cancellation));
        Atoms = new AtomStore(query.Atoms, isWatched: false, budget);
        _gatherer = new AtomGatherer(plan, team, _paths, Atoms, budget);
        _terms = new Evaluator(this, _spec.Limits, budget);
    }

    public AtomStore Atoms { get; }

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

    public Value[] Read(Table table, TableKey key) => table.Find(key)?.Values ?? [];

    public Table TableOf(JoinIndex index)
    {
        if (_indexes.TryGetValue(index, out var table)) return table;
        table = _indexes[index] = new Table(isWatched: false, isOrdered: false);
        Fill(table, index);
        return table;
    }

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

    private void Fill(Table table, JoinIndex index)
    {
        var binding = new Value?[_query.SlotCount];
        _terms.Blocks.Run(index.Steps, 0, binding, () =>
        {
            var bound = new Several([.. binding]);
            _terms.Budget.Charge(150 + (8 * binding.Length));
            foreach (var key in _terms.Blocks.KeysOf(index, index.Key, binding)) table[key].Add(bound);
            return true;
        });
    }

    private List<Result> Join()
    {
        var body = _spec.IsSet ? new Selection(_query.Body.Blocks) { IsDistinct = true, Limit = _query.Body.Limit } : _query.Body;
        return [.. _terms.Blocks.RowsOf(body, new Value?[_query.SlotCount], isNested: false)
            .Take((int)Math.Min(_spec.Limit, int.MaxValue))];
    }
}
