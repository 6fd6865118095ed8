using Wend.Engine.Lowering.Rules;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Schemas.Checks;

/// <summary>
/// Lowers constraints to rules for <c>violation(Node, Reason)</c>:
/// <code>
/// inclusion {a} in {b} | values {a} in {b} | path {a}: {b} in {c} | inverse {a}: {b} by {c} | key {a}: {b}, ... | :- body
/// </code>
/// </summary>
internal sealed class Constraints(QueryText text, IReadOnlyDictionary<string, string> prefixes)
{
    private const string Violation = "violation";

    private static readonly Var Subject = new("X");
    private static readonly Var Other = new("Y");

    private readonly PathParser _paths = new(text, prefixes);
    private readonly FreshNames _fresh = new();
    private readonly List<WrittenRule> _rules = [];

    // Of the statement that is being taken.
    private int _offset;

    public bool IsEmpty => _rules is [];

    private int Line => text.Whole.AsSpan(0, _offset).Count('\n') + 1;

    /// <summary>The rules, with a goal whose cells are <c>Reason</c> and <c>At</c>.</summary>
    /// <exception cref="ProblemException">They are unsafe, or define no violation.</exception>
    public RuleQuery QueryWith(StoredRules stored)
    {
        if (!_rules.Exists(rule => rule.Head!.Function == Violation))
        {
            throw text.Error("no rule has the head violation(Node, Reason), or starts with :-", _rules[0].Offset);
        }

        var (node, fresh) = (new Var("_Node"), _fresh.Copy());
        WrittenGoal[] body = [Atom(Violation, node, new Var("Reason")), Atom("=", new Var("At"), new Applied("location", node))];
        var goal = new WrittenRule(text.Whole.Length, Head: null, Members: null, body, Order: []);
        return new RuleQuery(RuleSet.Of([.. _rules, goal], text, _paths, fresh, stored.Predicates), text, fresh, stored, false);
    }

    /// <summary>Takes a constraint or a rule, up to its full stop.</summary>
    public void Take()
    {
        _offset = text.Mark;
        var word = text.TakeName();
        if (text.Next == '{' && word is "inclusion" or "values" or "path" or "inverse" or "key")
        {
            TakeConstraint(word);
            return;
        }

        text.Offset = _offset;
        var parser = new RuleParser(text, _paths, _fresh);
        var rule = text.TryTake(":-") ? Forbidding(parser.ParseBody()) : parser.ParseClause();
        if (rule.Head is null) throw text.Error("a check has no goal; to forbid a body, write :- in place of ?-", _offset);
        if (text.Next != '.') throw text.Expected("',' or '.'");
        _rules.AddRange(parser.WithListsAsFacts(rule));
    }

    private static Expression FirstVariableIn(WrittenGoal[] body)
    {
        static IEnumerable<Expression> TargetsOf(PatternMember member) =>
            member.Inner.SelectMany(TargetsOf).Prepend(member.Target);
        var terms = body.Where(goal => !goal.IsNegated).SelectMany(goal =>
            (goal.Pattern ?? []).SelectMany(TargetsOf).Prepend(goal.Walk?.To).Prepend(goal.Subject));
        var named = terms.SelectMany(term => term?.Variables ?? []).Where(variable => char.IsUpper(variable.Name[0]));
        return named.FirstOrDefault<Expression>() ?? Fixed.Of(0);
    }

    private static WrittenGoal Not(WrittenGoal goal) => goal with { IsNegated = true };

    private WrittenRule Forbidding(WrittenGoal[] body) =>
        new(_offset, Call(Violation, FirstVariableIn(body), Fixed.Of($"the rule on line {Line} holds here")), null, body, []);

    private Applied Call(string name, params Expression[] arguments) => new(name, arguments) { Offset = _offset };

    private WrittenGoal Atom(string name, params Expression[] arguments) => new(Call(name, arguments));

    private void Add(Applied head, params IEnumerable<WrittenGoal> body) => _rules.Add(new(_offset, head, null, [.. body], []));

    private Fixed Reason(string complaint) => Fixed.Of($"{complaint}, against the constraint on line {Line}");

    private WrittenPath TakePath()
    {
        text.Take("{", "a path in braces");
        var (start, path) = (text.Mark, _paths.ParsePath(inCondition: false));
        var shown = text.Whole[start..text.Offset].Trim();
        text.Take("}", "'.', '|' or '}'");
        return new WrittenPath(path, shown);
    }

    private WrittenPath TakePathAfter(string word) => text.TryTakeWord(word) ? TakePath() : throw text.Expected($"'{word}'");

    /// <summary>A predicate with a fact for something of each node that a path reaches from the starts.</summary>
    private string AddEnds(WrittenPath path, Expression ofSubject)
    {
        var (name, start) = (_fresh.NextPredicate("constraint"), new Var("S"));
        Add(Call(name, ofSubject), Atom("start", start), path.Between(start, Subject));
        return name;
    }

    private void TakeConstraint(string kind)
    {
        var inScope = Atom(AddEnds(TakePath(), Subject), Subject);
        if (kind is "inclusion" or "values")
        {
            var (allowed, key) = (TakePathAfter("in"), kind == "values" ? Call("text", Subject) : (Expression)Subject);
            var complaint = kind == "values" ? $"no {allowed.Shown} has this value" : $"{allowed.Shown} does not reach this node";
            Add(Call(Violation, Subject, Reason(complaint)), inScope, Not(Atom(AddEnds(allowed, key), key)));
            return;
        }

        text.Take(":");
        if (kind == "key")
        {
            AddKey(inScope, text.TakeList(TakePath));
            return;
        }

        var (there, second) = (TakePath(), TakePathAfter(kind == "path" ? "in" : "by"));
        var (required, missed) =
            kind == "path"
                ? (second.Between(Subject, Other), "does not")
                : (second.Between(Other, Subject), "does not lead back");
        var reason =
            Call("concat", Fixed.Of($"{there.Shown} leads to "), Call("id", Other), Reason($", but {second.Shown} {missed}"));
        Add(Call(Violation, Subject, reason), inScope, there.Between(Subject, Other), Not(required));
    }

    private void AddKey(WrittenGoal inScope, WrittenPath[] parts)
    {
        text.CheckDepth(parts.Length);
        Var[] texts = [.. parts.Select((_, at) => new Var($"T{at}"))];
        List<WrittenGoal> lookups = [inScope];
        foreach (var (at, part) in parts.Index())
        {
            var (end, anything) = (new Var($"K{at}"), new Var("_Any"));
            Add(Call(Violation, Subject, Reason($"it has no {part.Shown}")), inScope, Not(part.Between(Subject, anything)));
            lookups.AddRange([part.Between(Subject, end), Atom("=", texts[at], Call("text", end))]);
        }

        var (key, uses, count) =
            (Call(_fresh.NextPredicate("key"), [Subject, .. texts]), _fresh.NextPredicate("uses"), new Var("N"));
        var shared = Reason($"another node has the same {string.Join(" and ", parts.Select(part => part.Shown))}");
        Add(key, lookups);
        Add(Call(uses, [.. texts, Call("count", Subject)]), new WrittenGoal(key));
        Add(Call(Violation, Subject, shared), Atom(uses, [.. texts, count]), Atom(">", count, Fixed.Of(1)), new WrittenGoal(key));
    }

    private sealed record WrittenPath(PathExpression Path, string Shown)
    {
        // Each use of a condition must be one of its own.
        public WrittenGoal Between(Var from, Var to) => new(from) { Walk = (Path.Copy(), to) };
    }
}
