using Wend.Engine.Dataflow.Plans;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Lowering.Outputs;

/// <summary>The rules that take a language's rows to the answer: counted, made distinct, sorted, or kept as a view's.</summary>
internal sealed class RowRules
{
    private static readonly Fixed Unused = Fixed.Of(0);

    private readonly Draft _draft;

    // For a query whose equal rows count once: the predicate that takes them, to find the first of each.
    private readonly string? _shares;

    public RowRules(Draft draft, bool isDistinct)
    {
        var (spec, isLive) = (draft.Setting.Spec, draft.Setting.IsLive);
        _draft = draft;
        IsDistinct = isDistinct || spec.IsSet || isLive;
        WantsJson = IsDistinct || !spec.CountOnly;
        WantsKeys = isLive ? draft.RowLimit < long.MaxValue : !spec.CountOnly;

        draft.Distributions[Results.Rows] = !isLive
            ? new Distribution.AsDerived()
            : new Distribution.ByHashOf(WantsKeys ? [] : [0]);
        if (!IsDistinct || isLive) return;

        var (json, key) = (draft.Fresh.NextVariable(), draft.Fresh.NextVariable());
        var first = Gathering.Reduce(draft, [json], new Grouping(KeyCount: 0));
        _shares = first.Shares;
        Subgoal[] body = [first.Results, new Let(key, Formula.Of(first.Part(0)))];
        AddBag(new PredicateGoal(Results.Rows, Unused, key, spec.CountOnly ? Unused : json), body);
    }

    public bool IsDistinct { get; }

    public bool WantsJson { get; }

    public bool WantsKeys { get; }

    /// <param name="body">Holds once for each row, as the body of a bag does.</param>
    /// <param name="key">Has its sort key, if those are wanted.</param>
    /// <param name="json">Has the row, if that is wanted.</param>
    public void Add(IEnumerable<Subgoal> body, Var? key, Var? json)
    {
        var made = _draft.Fresh.NextVariable();
        if (_shares is not null)
        {
            var share = new Call(Inner.Parts, key is null ? Gathering.NoValues : new Given(key));
            AddBag(new PredicateGoal(_shares, json!, made, Unused), [.. body, new Let(made, Formula.Of(share))]);
        }
        else if (_draft.Setting.IsLive)
        {
            var route = new Let(made, Formula.Of(new Given(json!), Gives.Hash));
            AddBag(new PredicateGoal(Results.Rows, made, OrUnused(key), json!), [.. body, route]);
        }
        else
        {
            AddBag(new PredicateGoal(Results.Rows, Unused, OrUnused(key), OrUnused(json)), body);
        }
    }

    private static Expression OrUnused(Var? variable) => variable is null ? Unused : variable;

    private void AddBag(PredicateGoal head, IEnumerable<Subgoal> body) =>
        _draft.Rules.Add(new Rule(head, [.. body]) { Kind = RuleKind.Bag });
}
