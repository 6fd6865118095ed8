namespace Wend.Languages.Rules;

/// <summary>What an atom says of a labelled clause, for some values of its label's arguments.</summary>
internal enum ClauseState
{
    /// <summary>Its body holds, and it is not beaten.</summary>
    Fires,

    /// <summary>A clause that dominates it fires. This is only ever negated.</summary>
    Beaten,

    /// <summary>Its body holds, or would if some ties went its way.</summary>
    MayApply,

    /// <summary>It fires, or would if some ties went its way.</summary>
    MayFire,

    /// <summary>It fires however the ties go. Unlike <see cref="Fires"/>, this is plainly false in a tie.</summary>
    SurelyFires,

    Undecided,
}

/// <param name="Label">The label's name.</param>
/// <param name="State">What is said.</param>
internal sealed record AboutClause(string Label, ClauseState State);

/// <summary>
/// Turns labels and dominance into rules with negation, whose well-founded model is their meaning:
/// <code>
/// head       :- body, fires(C).
/// applies(C) :- body.
/// fires(C)   :- applies(C), not beaten(C).
/// beaten(D)  :- fires(C), applies(D), the condition of C > D.
/// </code>
/// </summary>
internal sealed class Dominance
{
    /// <summary>What the predicates of the clauses that a winner has beaten start with.</summary>
    public const string Beats = "$beats";

    private readonly QueryText _text;
    private readonly FreshNames _fresh;
    private readonly Dictionary<string, Predicates> _byLabel = [];
    private readonly HashSet<string> _dominated;

    private Dominance(List<WrittenRule> written, QueryText text, FreshNames fresh)
    {
        (_text, _fresh) = (text, fresh);
        _dominated = [.. written.Select(rule => rule.Dominated?.Function).OfType<string>()];
        foreach (var label in written.Where(rule => rule.Dominated is null).Select(rule => rule.Label).OfType<Applied>())
        {
            _byLabel.TryAdd(label.Function, new(
                label,
                fresh.NextPredicate("$applies"),
                fresh.NextPredicate("$fires"),
                fresh.NextPredicate("$beaten"),
                fresh.NextPredicate("$undecided")));
        }
    }

    /// <summary>The rules stay in the order of the text.</summary>
    public static List<WrittenRule> Expand(List<WrittenRule> written, QueryText text, FreshNames fresh) =>
        [.. written.SelectMany(new Dominance(written, text, fresh).Expand)];

    private static WrittenGoal Atom(string predicate, Applied label, ClauseState state) =>
        new(label with { Function = predicate }) { About = new(label.Function, state) };

    private static WrittenGoal Made(string predicate, Applied label) =>
        WrittenGoal.Of(new PredicateGoal(predicate, label.Arguments));

    private IEnumerable<WrittenRule> Expand(WrittenRule rule)
    {
        WrittenGoal[] body = [.. rule.Body.Select(goal => goal is { About: not null, Subject: Applied asked }
            ? goal with { Subject = asked with { Function = PredicatesOf(asked).Undecided } }
            : goal)];
        if (rule.Label is not { } label) return [rule with { Body = body }];

        var own = PredicatesOf(label);
        WrittenRule Defining(string predicate, Applied head, params WrittenGoal[] goals) =>
            new(rule.Offset, head with { Function = predicate }, null, goals, []);

        if (rule.Dominated is { } dominated)
        {
            var (other, beats) = (PredicatesOf(dominated), _fresh.NextPredicate(Beats));
            var winner = Atom(own.Fires, label, ClauseState.Fires);
            var loser = Atom(other.Applies, dominated, ClauseState.MayApply);
            var beaten = dominated with { Arguments = _fresh.NextVariables(dominated.Arguments.Length) };
            return [Defining(beats, dominated, [winner, loser, .. body]), Defining(other.Beaten, beaten, Made(beats, beaten))];
        }

        List<WrittenRule> rules =
            [rule with { Body = [.. body, Atom(own.Fires, label, ClauseState.Fires)] }, Defining(own.Applies, label, body)];
        if (!ReferenceEquals(own.First, label)) return rules;

        var any = label with { Arguments = _fresh.NextVariables(label.Arguments.Length) };
        WrittenGoal[] unbeaten =
            _dominated.Contains(label.Function) ? [Atom(own.Beaten, any, ClauseState.Beaten) with { IsNegated = true }] : [];
        var notSurely = Atom(own.Fires, any, ClauseState.SurelyFires) with { IsNegated = true };
        return
        [
            .. rules,
            Defining(own.Fires, any, [Made(own.Applies, any), .. unbeaten]),
            Defining(own.Undecided, any, Atom(own.Fires, any, ClauseState.MayFire), notSurely),
        ];
    }

    private Predicates PredicatesOf(Applied label)
    {
        var known = _byLabel.GetValueOrDefault(label.Function)
            ?? throw _text.Error($"no clause has the label {label.Function}", label.Offset);
        var arity = known.First.Arguments.Length;
        return arity == label.Arguments.Length
            ? known
            : throw _text.Error(
                $"the label {label.Function} has {arity} argument{(arity == 1 ? "" : "s")}, and {label.Arguments.Length} here",
                label.Offset);
    }

    private sealed record Predicates(Applied First, string Applies, string Fires, string Beaten, string Undecided);
}
