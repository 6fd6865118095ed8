using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Lowering.Outputs;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Rules;

/// <summary>A program with a goal.</summary>
internal sealed class RuleQuery : IFlowQuery
{
    private readonly RuleSet _program;
    private readonly Question _question;
    private readonly QueryText _text;
    private readonly FreshNames _fresh;
    private readonly StoredRules _stored;
    private readonly bool _explains;

    /// <exception cref="ProblemException">The program has no goal, or no order in which to run.</exception>
    public RuleQuery(RuleSet program, QueryText text, FreshNames fresh, StoredRules stored, bool explains)
    {
        (_text, _fresh, _stored, _explains) = (text, fresh, stored, explains);
        _program = program with { Rules = Stratification.Apply(program.Rules, text, fresh) };
        _question = program.Question
            ?? throw text.Error("the program has no goal; add one, such as ?- reach(X, Y).", text.Whole.Length);
    }

    public string[]? Columns => _question.Columns is { } columns && _explains ? [.. columns, "why"] : _question.Columns;

    public PathQuery Mentions => _program.Mentions;

    public IEnumerable<string> Borrowed => _program.Borrowed.Select(atom => atom.Predicate);

    /// <exception cref="ProblemException">The program is malformed or over a limit.</exception>
    public static RuleQuery Parse(QuerySpec spec, StoredRules stored)
    {
        if (!spec.From.IsEmpty)
        {
            throw ProblemException.BadInput("rules take no starts; name a node in the program, or with a parameter");
        }
        var (fresh, text) = (new FreshNames(), spec.Read());
        var query = new RuleQuery(RuleSet.Parse(text, spec.Prefixes, fresh, stored.Predicates), text, fresh, stored, spec.Why);
        return spec.Objects != ObjectForm.Pages || query.Columns is [_, _, _]
            ? query
            : throw text.Error(
                "pages need the goal ?- page(File, Template, Object).", spec.Text.LastIndexOf("?-", StringComparison.Ordinal));
    }

    public Draft Lower(PlanSetting setting)
    {
        var (spec, draft) = (setting.Spec, new Draft(setting, _fresh.Copy()));
        List<Rule> rules = [.. _program.Rules];

        // A derivation should follow the rules as they are written.
        if (!spec.Without.HasFlag(Optimisations.Shortcut) && !spec.Why) rules = PathShortcut.Apply(rules, draft.Fresh);
        rules = new PathNeeds(spec.DerivedLabels, draft.Fresh).Apply(rules);
        if (spec.Why) rules = [.. rules.SelectMany(rule => StepRules.WithDerivedEdges(rule, draft))];
        draft.Rules = [.. rules, .. _stored.RulesFor(setting.HasKeptEdges ? [] : spec.DerivedLabels, [.. Borrowed], draft.Fresh)];

        var answer = new AnswerRules(_question, draft);
        var victories = draft.Rules.Where(rule => spec.Why && Reason.IsVictory(rule)).Select(rule => rule.Head.Predicate);
        string[] roots = [Builtins.Answer, .. answer.MemberPredicates, .. victories];
        draft.Rules = Strata.NeededBy(roots, draft.Rules);

        // Only magic sets give an outside table its arguments.
        var readsOutside = draft.Rules.Exists(rule => rule is OutsideRule);
        if (readsOutside || !spec.Without.HasFlag(Optimisations.Magic)) draft.Rules = MagicSets.Apply(draft.Rules, roots);
        foreach (var rule in draft.Rules.OfType<OutsideRule>()) Check(rule, setting);
        answer.Add(spec.Why ? Reasons.Record(draft) : null);
        return draft;
    }

    private void Check(OutsideRule rule, PlanSetting setting)
    {
        if (setting.IsLive) throw _text.Error("an outside table tells of no changes, so no view can read it", rule.Head.Offset);
        if (rule.Table.Required.Except(rule.Given).Select(column => rule.Table.Columns[column]).FirstOrDefault() is { } free)
        {
            var name = Versions.WrittenOf(rule.Head.Predicate);
            throw _text.Error($"{name} must be given {free.Name}, and some rule asks it without", free.Offset);
        }
    }
}
