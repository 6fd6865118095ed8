using Wend.Engine.Dataflow.Answers;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Lowering.Outputs;
using Wend.Engine.Runtime;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Lowering.Rules;

/// <summary>The rules that turn a goal's solutions into its rows.</summary>
internal sealed class AnswerRules
{
    private readonly Question _question;
    private readonly Draft _draft;
    private readonly PredicateGoal _solution;

    public AnswerRules(Question question, Draft draft)
    {
        (_question, _draft) = (question, draft);
        _solution = new PredicateGoal(Builtins.Answer, draft.Fresh.NextVariables(question.Arity));

        // Only the objects that the goal can come to are computed.
        var byHead = draft.Rules.ToLookup(rule => rule.Head.Predicate);
        var isCounted = draft.Setting.Spec is { CountOnly: true, IsSet: false };
        for (var count = -1; !isCounted && count < MemberPredicates.Count;)
        {
            count = MemberPredicates.Count;
            var made = Strata.NeededBy([Builtins.Answer, .. MemberPredicates], draft.Rules).SelectMany(rule => rule.Body)
                .SelectMany(goal => goal.Arguments).SelectMany(ObjectsIn);
            MemberPredicates.UnionWith([.. made.Select(Builtins.MembersOf).Where(byHead.Contains)]);
        }
    }

    /// <summary>Those that hold the members of the objects that rows may show.</summary>
    public SortedSet<string> MemberPredicates { get; } = new(StringComparer.Ordinal);

    private Expression[] Shown => _solution.Arguments[^(_question.Columns?.Length ?? 1)..];

    private FreshNames Fresh => _draft.Fresh;

    private bool MakesPages => _draft.Setting.Spec.Objects == ObjectForm.Pages;

    /// <param name="reasons">If rows have derivations.</param>
    public void Add(Reason[]? reasons)
    {
        var (rows, body) = (new RowRules(_draft, isDistinct: false), new List<Subgoal> { _solution });
        var (cells, keys) = (new List<Var>(), new List<Term>());
        foreach (var (at, value) in _solution.Arguments.Index())
        {
            var isPage = MakesPages && at == _solution.Arguments.Length - 1;
            if (rows.WantsJson && Shown.Contains(value)) cells.Add(Ask(isPage ? DataKind.Copy : DataKind.Cell, value, body));
            if (!rows.WantsKeys) continue;

            var (order, kind) = at < _question.Orders.Length
                ? (_question.Orders[at], DataKind.Operand)
                : (SortOrder.BreakingTies, DataKind.Place);
            keys.Add(Inner.KeyBy(order, new Given(Ask(kind, value, body))));
        }

        var key = rows.WantsKeys ? Hold(new Call(Inner.SortKey, [.. keys]), body) : null;
        if (reasons is not null || MemberPredicates.Count > 0)
        {
            AddAssembled(rows, body, key, cells, reasons);
            return;
        }

        var items = cells.Select((cell, at) => new Item(Literal.Of(_question.Columns![at]), new Given(cell)));
        var json = rows.WantsJson ? Hold(new Call(Inner.Json, new Construction([.. items], skolem: null)), body) : null;
        rows.Add(body, key, json);
    }

    private static IEnumerable<string> ObjectsIn(Expression value) => value is not Applied call ? []
        : call.Arguments.SelectMany(ObjectsIn)
            .Concat(call.Function == Builtins.Object ? [((Fixed)call.Arguments[0]).Value.Text] : []);

    // Each row goes to one worker, which gets the members of all the objects in it. Derivations share too much for that.
    private void AddAssembled(RowRules rows, List<Subgoal> body, Var? key, List<Var> cells, Reason[]? reasons)
    {
        var worker = Fresh.NextVariable();
        body.Add(new Let(worker, new Applied(Builtins.Worker, reasons is null ? [.. cells] : [])));
        Expression[] row = [worker, key ?? (Expression)Fixed.Of(0), .. cells, .. reasons is null ? [] : _solution.Arguments];
        var atom = new PredicateGoal(Results.Cells, row);
        _draft.Add(atom, body);
        _draft.Distributions[Results.Cells] = _draft.Distributions[Results.Members] = new Distribution.ByNumber();

        List<Subgoal> needs = [atom, .. AddMembers(atom, cells), .. (reasons ?? []).Select(reason => reason.Ways)];
        if (reasons is not null && !_draft.Setting.IsAlone) needs.Add(new PredicateGoal(Results.Names, Fresh.NextVariables(2)));

        var (ownKey, json) = (Fresh.NextVariable(), Fresh.NextVariable());
        var assembled = new PredicateGoal(Results.Assembled, ownKey, json);
        _draft.Rules.Add(new Rule(assembled, [.. needs]) { Kind = RuleKind.Given });
        var spec = _draft.Setting.Spec;
        _draft.Assembly =
            new RowAssembly(_question.Columns, reasons, rows.IsDistinct ? long.MaxValue : spec.Limit) { Objects = spec.Objects };
        rows.Add([assembled], key is null ? null : ownKey, json);
    }

    private PredicateGoal[] AddMembers(PredicateGoal row, List<Var> cells)
    {
        if (MemberPredicates.Count == 0) return [];

        var (worker, shown) = (row.Arguments[0], Fresh.NextPredicate("shown"));
        void AddShown(Expression value, params Subgoal[] body) =>
            _draft.Add(new PredicateGoal(shown, worker, value), [.. body, new Check(new Applied(Builtins.IsObject, value))]);
        foreach (var cell in cells) AddShown(cell, row);

        var (member, copy) = (Fresh.NextVariables(4), Fresh.NextVariable());
        var head = new PredicateGoal(Results.Members, worker, member[0], member[1], copy, member[3], member[2]);
        foreach (var predicate in MakesPages ? [AddMentions()] : MemberPredicates)
        {
            Subgoal[] body = [new PredicateGoal(shown, worker, member[0]), new PredicateGoal(predicate, member)];
            AddShown(member[2], body);
            _draft.Add(head, [.. body, new DataGoal(DataKind.Copy, member[2], copy)]);
        }
        return [head];
    }

    /// <summary>
    /// Gives a predicate of all members, in which a page that is a member is replaced by its <b>mention</b>: an object with its
    /// file and those of its members that are no objects. So a page changes only with what it shows.
    /// </summary>
    private string AddMentions()
    {
        var (member, mention, file) = (Fresh.NextVariables(4), Fresh.NextVariable(), Shown[0]);
        var (holder, label, value, key) = (member[0], member[1], member[2], member[3]);
        var (members, pages) = (Fresh.NextPredicate("member"), Fresh.NextPredicate("page"));
        Check IsObject(Expression given) => new(new Applied(Builtins.IsObject, given));
        Let MentionOf(Expression page) => new(mention, new Applied(Builtins.Object, Fixed.Of("#mention"), page));

        _draft.Add(new PredicateGoal(pages, Shown[2]), _solution, IsObject(Shown[2]));
        var fileCell = new DataGoal(DataKind.Cell, file, value);
        var ofFile = new PredicateGoal(members, mention, Fixed.Of(DerivedObjects.FileLabel), value, Fixed.Of(""));
        _draft.Add(ofFile, _solution, new PredicateGoal(pages, Shown[2]), fileCell, MentionOf(Shown[2]));
        foreach (var own in MemberPredicates.Select(predicate => new PredicateGoal(predicate, member)))
        {
            var isPage = new PredicateGoal(pages, value);
            var isScalar = new Check(new Applied(Builtins.Not, IsObject(value).Test));
            _draft.Add(new PredicateGoal(members, member), own, isPage with { IsNegated = true });
            _draft.Add(new PredicateGoal(members, holder, label, mention, key), own, isPage, MentionOf(value));
            _draft.Add(
                new PredicateGoal(members, mention, label, value, key),
                own, new PredicateGoal(pages, holder), isScalar, MentionOf(holder));
        }
        return members;
    }

    private Var Ask(DataKind kind, Expression value, List<Subgoal> body)
    {
        var answer = Fresh.NextVariable();
        body.Add(new DataGoal(kind, value, answer));
        return answer;
    }

    private Var Hold(Term term, List<Subgoal> body)
    {
        var variable = Fresh.NextVariable();
        body.Add(new Let(variable, Formula.Of(term)));
        return variable;
    }
}
