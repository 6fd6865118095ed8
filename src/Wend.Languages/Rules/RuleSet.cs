using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>The goal. The arguments of <see cref="Builtins.Answer"/> are its sort keys, its variables, and any object.</summary>
/// <param name="Columns">The names of the variables, or null if a row is the object.</param>
/// <param name="Orders">For each sort key.</param>
/// <param name="Arity">The number of arguments.</param>
internal sealed record Question(string[]? Columns, SortOrder[] Orders, int Arity);

/// <summary>A program as plain, safe rules.</summary>
/// <param name="Rules">The rules.</param>
/// <param name="Question">Null if it has no goal.</param>
/// <param name="Mentions">The names and labels that it asks for.</param>
internal sealed record RuleSet(List<Rule> Rules, Question? Question, PathQuery Mentions)
{
    /// <summary>The written predicates with two arguments.</summary>
    public IEnumerable<string> BinaryPredicates => Rules.Select(rule => rule.Head)
        .Where(head => head.Arguments.Length == 2 && head.Predicate[0] != '$' && !FreshNames.IsMadeUp(head.Predicate))
        .Select(head => head.Predicate).Distinct();

    /// <exception cref="ProblemException">The text is malformed, unsafe or over a limit.</exception>
    public static RuleSet Parse(QueryText text, IReadOnlyDictionary<string, string> prefixes, FreshNames fresh)
    {
        text.HasComments = true;
        var paths = new PathParser(text, prefixes);
        var written = new RuleParser(text, paths, fresh).ParseProgram();
        var program = new Lowering(text, paths, fresh, written) { Line = 1 };
        var (question, counted) = ((Question?)null, 0);
        foreach (var rule in written)
        {
            program.Line += text.Whole.AsSpan(counted..(counted = rule.Offset)).Count('\n');
            var heads = new Heads(program, new Body(program, rule.Body));
            if (rule.Head is not null) heads.AddRule(rule.Head, rule.Members);
            else question = question is null ? heads.AddGoal(rule) : throw text.Error("a program has only one goal", rule.Offset);
        }
        if (paths.LabelVariables is [var stray, ..])
        {
            throw text.Error("a label variable can only be a plain step of a path", stray.Offset);
        }
        CheckPredicates(program.Rules, text);

        var coercion = new Coercion(new Sorts(program.Rules), fresh);
        var rules = program.Rules.ConvertAll(coercion.Apply);
        foreach (var rule in rules) CheckLength(rule, text.Limits);
        string[] names = [.. paths.Starts.Select(start => start.Start.Name).Union(coercion.ExpectedNames)];
        var mentions = new PathQuery(PathExpression.Empty, [.. names], [.. paths.SoughtLabels.Distinct()]);
        return new RuleSet(rules, question, mentions with { Written = [.. paths.Written] });
    }

    /// <summary>
    /// Evaluation recurses through a body. Heads, negations and conversions add subgoals to those that are written, so a body
    /// may end up several times as long as it can be written.
    /// </summary>
    public static void CheckLength(Rule rule, Limits limits)
    {
        Budget.Checkpoint();
        limits.Check(Limit.QueryDepth, rule.Body.Length / 8);
    }

    private static void CheckPredicates(List<Rule> rules, QueryText text)
    {
        var first = rules.DistinctBy(rule => rule.Head.Predicate).ToDictionary(rule => rule.Head.Predicate);
        foreach (var atom in rules.SelectMany(rule => rule.Body.OfType<PredicateGoal>().Prepend(rule.Head)))
        {
            var defining = first.GetValueOrDefault(atom.Predicate)
                ?? throw text.Error($"unknown predicate {atom.Predicate}: no rule or fact defines it", atom.Offset);
            var (arity, given) = (defining.Head.Arguments.Length, atom.Arguments.Length);
            if (arity == given) continue;
            throw text.Error(
                $"{atom.Predicate} has {arity} argument{(arity == 1 ? "" : "s")} on line {defining.Line}, and {given} here",
                atom.Offset);
        }
    }
}
