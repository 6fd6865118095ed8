using Wend.Engine.Dataflow.Answers;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>The rules that turn a goal's solutions into all that is needed to write its rows.</summary>
internal static class Outputs
{
    /// <summary>A row's cells, then any fact that it stands for, then what it is sorted by.</summary>
    public const string Rows = "$row";

    /// <summary>The members of the objects in rows: object, label, value as shown, sort key, and the value itself.</summary>
    public const string Members = "$member";

    /// <summary>Each derivation: a fact, the rule's line, and its premises.</summary>
    public const string Reasons = "$reason";

    /// <summary>The line of a derivation that is only one share of an aggregate.</summary>
    public const int ShareLine = -1;

    private const string Shown = "$shown";

    public static Rule RowRule(Question question, bool isSorted, bool withFact, FreshNames fresh)
    {
        var solution = new PredicateGoal(Builtins.Answer, fresh.NextVariables(question.Arity));
        List<Subgoal> body = [solution];
        var keyCount = question.Orders.Length;
        List<Expression> row = [.. CellsOf(question, solution).Select(value => Ask(DataKind.Cell, value, body, fresh))];
        if (withFact) row.Add(Hold(new Describer(body, fresh).Of(solution), body, fresh));
        if (isSorted)
        {
            row.AddRange(solution.Arguments.Select((value, at) =>
                Ask(at < keyCount ? DataKind.Text : DataKind.Place, value, body, fresh)));
        }
        return new Rule(new PredicateGoal(Rows, [.. row]), [.. body]);
    }

    public static IEnumerable<Rule> MemberRules(Question question, IEnumerable<string> memberPredicates, FreshNames fresh)
    {
        Rule Shows(Expression value, params Subgoal[] body) =>
            new(new PredicateGoal(Shown, value), [.. body, new Check(new Applied(Builtins.IsObject, value))]);

        var solution = new PredicateGoal(Builtins.Answer, fresh.NextVariables(question.Arity));
        foreach (var cell in CellsOf(question, solution)) yield return Shows(cell, solution);

        var (member, copy) = (fresh.NextVariables(4), fresh.NextVariable());
        foreach (var predicate in memberPredicates)
        {
            Subgoal[] body = [new PredicateGoal(Shown, member[0]), new PredicateGoal(predicate, member)];
            yield return Shows(member[2], body);
            yield return new Rule(
                new PredicateGoal(Members, member[0], member[1], copy, member[3], member[2]),
                [.. body, new DataGoal(DataKind.Copy, member[2], copy)]);
        }
    }

    /// <summary>A rule with the same body, which records each way in which that holds.</summary>
    public static Rule ReasonRule(Rule rule, FreshNames fresh)
    {
        List<Subgoal> body = rule.Reduction is null ? [.. rule.Body] : [rule.Head, .. rule.Body];
        var describer = new Describer(body, fresh);
        var fact = describer.Of(rule.Head);
        Expression[] premises = [Fixed.Of(""), .. rule.Body.SelectMany(describer.PremiseOf)];
        Expression[] reason =
        [
            Hold(fact, body, fresh),
            Fixed.Of(rule.Reduction is null ? rule.Line : ShareLine),
            Hold(new Applied("concat", premises), body, fresh),
        ];
        return new Rule(new PredicateGoal(Reasons, reason), [.. body]);
    }

    private static Expression[] CellsOf(Question question, PredicateGoal solution) =>
        solution.Arguments[^(question.Columns?.Length ?? 1)..];

    private static Var Ask(DataKind kind, Expression value, List<Subgoal> body, FreshNames fresh)
    {
        var answer = fresh.NextVariable();
        body.Add(new DataGoal(kind, value, answer));
        return answer;
    }

    private static Var Hold(Expression value, List<Subgoal> body, FreshNames fresh)
    {
        var variable = fresh.NextVariable();
        body.Add(new Let(variable, value));
        return variable;
    }

    /// <summary>
    /// Makes expressions that spell subgoals with their values, and adds the lookups that those need to a body.
    /// </summary>
    private sealed class Describer(List<Subgoal> body, FreshNames fresh)
    {
        private readonly HashSet<Var> _bound =
            [.. body.Where(goal => goal is not PredicateGoal { IsNegated: true }).SelectMany(goal => goal.Variables)];

        public Applied Of(PredicateGoal atom) => Call(MagicSets.OriginalOf(atom.Predicate), atom.Arguments);

        /// <summary>A line, which starts with <see cref="Derivations.DerivedMark"/> if it has a derivation of its own.</summary>
        public Expression[] PremiseOf(Subgoal goal) => goal switch
        {
            PredicateGoal { IsNegated: true, Written: { } written } atom => Line(
                [
                    Fixed.Of(written.ReplaceLineEndings(" ")),
                    .. atom.Variables.Where(given => given.IsShown)
                    .SelectMany(given => (Expression[])[Fixed.Of($", {given} = "), Shown(given)]),
                ]),
            PredicateGoal { IsNegated: true } atom => Line(Fixed.Of("not "), Of(atom)),
            PredicateGoal atom when atom.Predicate[0] == '$' || MagicSets.IsAuxiliary(atom.Predicate) => [],
            PredicateGoal atom => [Fixed.Of($"\n{Derivations.DerivedMark}"), Of(atom)],
            PathGoal path => Line(Shown(path.From), Fixed.Of($" {{{path.Path}}} ".ReplaceLineEndings(" ")), Shown(path.To)),
            DataGoal { IsRelation: true } data => Line(Call(data.Kind.ToString().ToLowerInvariant(), data.Arguments)),
            _ => [],
        };

        private static Expression[] Line(params Expression[] parts) => [Fixed.Of("\n "), .. parts];

        private Applied Call(string name, Expression[] arguments)
        {
            var listed = arguments.SelectMany((value, at) => (Expression[])[Fixed.Of(at == 0 ? "" : ", "), Shown(value)]);
            return new("concat", [Fixed.Of(name + "("), .. listed, Fixed.Of(")")]);
        }

        private Expression Shown(Expression value) => value is Var variable && !_bound.Contains(variable)
            ? Fixed.Of("_")
            : new Applied(Builtins.Show, Ask(DataKind.Id, value, body, fresh));
    }
}
