using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Lowering.Outputs;
using Wend.Engine.Lowering.Rules;
using Wend.Engine.Runtime;
using Wend.Languages.Paths;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Lowering.Select;

/// <summary>A <c>select</c>.</summary>
internal sealed class SelectFlowQuery(QuerySpec spec, StoredRules stored) : IFlowQuery
{
    private readonly SelectQuery _query = SelectQuery.Parse(spec.Read(), spec.Prefixes);

    public PathQuery Mentions => _query.Mentions;

    public IEnumerable<string> Borrowed => [];

    public string[]? Columns
    {
        get
        {
            string?[] labels = [.. _query.Body.Blocks.SelectMany(block => block.Items).Select(item => item switch
            {
                { Label: Literal label } => label.Value.Text,
                { Label: null, Value: VariableTerm { Variable.Source: PathTerm } or PathTerm or AggregateTerm } =>
                    item.UsualLabel,
                _ => null,
            })];
            return labels.Contains(null) ? null : [.. labels.OfType<string>().Distinct()];
        }
    }

    public Draft Lower(PlanSetting setting)
    {
        var (query, draft) = (_query.Body, new Draft(setting, new FreshNames()) { RowLimit = _query.Body.Limit });
        var (select, output) = (new SelectLowering(draft), new RowRules(draft, query.IsDistinct));
        var fused = query.Fuses
            ? Gathering.Reduce(draft, [draft.Fresh.NextVariable()], new Grouping(KeyCount: 0, ("list", false)))
            : null;
        foreach (var (number, block) in query.Blocks.Index())
        {
            var (bindings, order) = select.Solve(block, new Bindings(draft, start: null));
            var (key, row) = (SelectLowering.KeyOf(query, number, order), new Construction(block.Items, skolem: null));
            if (fused is null) AddRows(output, bindings, key, row, select);
            else AddToFuse(fused, bindings, key, row, select);
        }
        if (fused is not null)
        {
            var whole = new Finished(fused.Part(1), new Selection([]));
            AddRows(output, new Bindings(draft, fused.Results), fused.Part(0), whole, select);
        }

        var labels = setting.Spec.DerivedLabels;
        draft.Rules = new PathNeeds(labels, draft.Fresh).Apply(draft.Rules);
        draft.Rules.AddRange(stored.RulesFor(setting.HasKeptEdges ? [] : labels, [], draft.Fresh));
        return draft;
    }

    private static void AddRows(RowRules output, Bindings bindings, Term key, Term row, SelectLowering select)
    {
        bindings.Settle();
        Term?[] wanted = [output.WantsJson ? new Call(Inner.Json, row) : null, output.WantsKeys ? key : null];
        var made = TermLowering.Evaluate(bindings, select, wanted.OfType<Term>());
        output.Add(bindings.Goals, output.WantsKeys ? made[^1] : null, output.WantsJson ? made[0] : null);
    }

    private static void AddToFuse(Gathering fused, Bindings bindings, Term key, Term row, SelectLowering select)
    {
        bindings.Settle();
        Given[] made = [.. TermLowering.Evaluate(bindings, select, key, row).Select(variable => new Given(variable))];
        var share = select.Draft.Fresh.NextVariable();
        select.Draft.Rules.Add(fused.ShareOf(share, [
            .. bindings.Goals,
            new Let(fused.Results.Arguments[0], Formula.Of(new Call(Inner.FusionKey, made[1], made[0]))),
            new Let(share, Formula.Of(new Call(Inner.Parts, made))),
        ]));
    }
}
