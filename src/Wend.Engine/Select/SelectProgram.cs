using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Languages.Paths;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>
/// A <c>select</c>: its paths are stages of one plan, which the sites run, and the coordinator joins their rows.
/// </summary>
internal sealed class SelectProgram : IPlannedProgram
{
    private readonly SelectQuery _query;
    private readonly QueryPlan _plan;

    public SelectProgram(QuerySpec spec)
    {
        _query = SelectQuery.Parse(spec.Read(), spec.Prefixes);
        var planner = new Planner(spec);
        OrderedDictionary<Atom, ReachedNodes> ends = [];
        foreach (var atom in _query.Atoms)
        {
            ends[atom] = atom.Parent is null
                ? planner.AddSearch(atom.Path, StartsOf(atom.Path, spec), SearchPurpose.Ends)
                : planner.AddSearch(atom.Path, ends[atom.Parent], SearchPurpose.Pairs);
        }
        _plan =
            planner.Finish(_query.Mentions) with { Atoms = [.. ends.Select(atom => new AtomStage(atom.Key, atom.Value))] };
    }

    public QueryPlan Plan => _plan;

    public QuerySpec Spec => _plan.Spec;

    public string[]? Columns
    {
        get
        {
            string?[] labels = [.. _query.Body.Blocks.SelectMany(block => block.Items).Select(item => item switch
            {
                { Label: Literal label } => label.Value.Text,
                { Label: null, Value: VariableTerm { Variable.Source: AtomTerm } or AtomTerm or AggregateTerm } =>
                    item.UsualLabel,
                _ => null,
            })];
            return labels.Contains(null) ? null : [.. labels.OfType<string>().Distinct()];
        }
    }

    public ViewInterest Interest => ViewInterest.Of(_plan);

    public IEnumerable<string> Explain() => PlanPrinter.Lines(_plan)
        .Append("joins, of which the sizes found at the sites decide the order:")
        .Concat(Explain(_query.Body, isNested: false));

    public IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new QueryWorker(_plan, partitions, cancellation);

    public IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) =>
        new SelectRun(_query, _plan, team, choice, cancellation);

    public IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        new ViewWorker(_plan, deltasAt, cancellation);

    public IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) =>
        new SelectView(_query, _plan, team, cancellation);

    private static NodeSource StartsOf(PathExpression path, QuerySpec spec)
    {
        List<IsNamed> leading = [];
        return PathQuery.CollectLeading(path, leading) ? new NamedNodes([.. leading.Select(start => start.Name)])
            : spec.From.IsEmpty ? new EveryStart()
            : new NamedNodes(spec.From);
    }

    private static IEnumerable<Selection> QueriesIn(Term term) =>
        term is Selection query ? [query] : term.Parts.SelectMany(QueriesIn);

    private static IEnumerable<string> Explain(Selection query, bool isNested) => query.Blocks.SelectMany(block =>
        new JoinPlan(block, isNested, _ => 0).Steps
            .Select(step => $"{step}" + string.Concat(step.Filters.Select(filter => $", if {filter}")))
            .Concat(block.Terms.SelectMany(QueriesIn).SelectMany(inner => Explain(inner, isNested: true))))
        .Select(line => "  " + line);
}
