using Wend.Engine.Dataflow;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering;

/// <summary>A program with a goal, rewritten for one run or for a view.</summary>
internal sealed class RuleQuery
{
    /// <exception cref="ProblemException">The program is malformed or over a limit.</exception>
    public RuleQuery(QuerySpec spec, StoredRules stored, bool isLive)
    {
        var (fresh, text) = (new FreshNames(), spec.Read());
        var program = Parse(text, spec.Prefixes, fresh);
        (Spec, Question) = (spec, program.Question
            ?? throw text.Error("the program has no goal; add one, such as ?- reach(X, Y).", text.Whole.Length));

        // A derivation should follow the rules as they are written.
        var takesShortcut = !spec.Without.HasFlag(Optimisations.Shortcut) && !spec.Why;
        List<Rule> rules = [.. takesShortcut ? PathShortcut.Apply(program.Rules, fresh) : program.Rules];
        var roots = AddOutputs(rules, isLive, fresh);
        rules = Strata.NeededBy(roots, rules);

        var planner = new Planner(spec);
        var searches = new PathSearches(planner);
        if (takesShortcut && !isLive && spec.DerivedLabels.IsEmpty) rules = rules.ConvertAll(searches.Apply);
        (Paths, Searched) = (planner.Finish(program.Mentions), searches.Predicates);

        rules = Strata.NeededBy(
            roots, [.. new PathNeeds(spec.DerivedLabels, fresh).Apply(rules), .. stored.RulesFor(spec.DerivedLabels, fresh)]);
        Rewritten = spec.Without.HasFlag(Optimisations.Magic) ? rules : MagicSets.Apply(rules, roots);
        var explained = Rewritten.Where(rule => spec.Why && !IsOutput(rule) && !MagicSets.IsAuxiliary(rule.Head.Predicate));
        (var running, Solutions) = spec.Why ? (Rewritten, Builtins.Answer) : WithoutCopy(Rewritten);
        Plan = new RulePlan([.. running, .. explained.Select(rule => Outputs.ReasonRule(rule, fresh))], spec.Limits, fresh);

        // Equal rows meet on one worker. Objects and derivations refer to one another, so then all rows do.
        Plan.Placement[Outputs.Members] = Plan.Placement[Outputs.Reasons] = 0;
        Plan.Placement[Outputs.Rows] = spec.Why || roots.Contains(Outputs.Members) ? 0 : Question.Columns?.Length ?? 0;
    }

    public QuerySpec Spec { get; }

    public Question Question { get; }

    /// <summary>The searches of the path engine, and the names and labels to warn of.</summary>
    public QueryPlan Paths { get; }

    public List<SearchedPredicate> Searched { get; }

    /// <summary>After the shortcut and magic sets.</summary>
    public List<Rule> Rewritten { get; }

    public RulePlan Plan { get; }

    /// <summary>The predicate with a fact for each solution of the goal.</summary>
    public string Solutions { get; }

    /// <summary>Parses a program, and refuses it if it has no order in which to run.</summary>
    public static RuleSet Parse(QueryText text, IReadOnlyDictionary<string, string> prefixes, FreshNames fresh)
    {
        var program = RuleSet.Parse(text, prefixes, fresh);
        var strata = new Strata(program.Rules);
        foreach (var (rule, atom) in strata.ViolationsIn(program.Rules))
        {
            var names = strata.Predicates.Where(name => strata[name] == strata[atom.Predicate])
                .Select(name => name.Replace("#members", ""));
            var cycle =
                string.Join(", ", names.Where(name => !FreshNames.IsMadeUp(name)).Distinct().Order(StringComparer.Ordinal));
            throw text.Error(
                $"a cycle through {(rule.Reduction is null ? "negation" : "an aggregate")}, among the rules for {cycle}",
                atom.Offset);
        }
        return program;
    }

    public static bool IsOutput(Rule rule) => rule.Head.Predicate[0] == '$' && rule.Head.Predicate != Builtins.Answer;

    /// <summary>Gives the predicates that the answer is read from.</summary>
    private string[] AddOutputs(List<Rule> rules, bool isLive, FreshNames fresh)
    {
        if (Spec is { CountOnly: true, IsSet: false }) return [Builtins.Answer];
        rules.Add(Outputs.RowRule(Question, isSorted: !isLive, withFact: Spec.Why, fresh));

        // Only the objects that the goal can come to are computed.
        var byHead = rules.ToLookup(rule => rule.Head.Predicate);
        HashSet<string> members = [];
        for (var count = -1; count < members.Count;)
        {
            count = members.Count;
            var made = Strata.NeededBy([Builtins.Answer, .. members], rules).SelectMany(rule => rule.Body)
                .SelectMany(goal => goal.Arguments).SelectMany(ObjectsIn);
            members.UnionWith([.. made.Select(Builtins.MembersOf).Where(byHead.Contains)]);
        }
        if (members.Count == 0) return [Outputs.Rows];
        rules.AddRange(Outputs.MemberRules(Question, members, fresh));
        return [Outputs.Rows, Outputs.Members];
    }

    /// <summary>Most goals ask for all of one predicate, which then stands in for the answer.</summary>
    private static (List<Rule> Rules, string Solutions) WithoutCopy(List<Rule> rules)
    {
        var goal = rules.Find(rule => rule.Head.Predicate == Builtins.Answer)!;
        if (goal.Body is not [PredicateGoal { IsNegated: false } whole] || whole.Predicate[0] == '$'
            || whole.Variables.Intersect(goal.Head.Variables).Count() != whole.Arguments.Length
            || whole.Arguments.Length != goal.Head.Arguments.Length)
        {
            return (rules, Builtins.Answer);
        }
        Subgoal Direct(Subgoal use) => use is PredicateGoal { Predicate: Builtins.Answer }
            ? whole with
            {
                Arguments = [.. whole.Arguments.Select(variable => use.Arguments[Array.IndexOf(goal.Head.Arguments, variable)])],
            }
            : use;

        return ([.. rules.Except([goal]).Select(rule => rule with { Body = [.. rule.Body.Select(Direct)] })], whole.Predicate);
    }

    private static IEnumerable<string> ObjectsIn(Expression value) => value is not Applied call ? []
        : call.Arguments.SelectMany(ObjectsIn)
            .Concat(call.Function == Builtins.Object ? [((Fixed)call.Arguments[0]).Value.Text] : []);
}
