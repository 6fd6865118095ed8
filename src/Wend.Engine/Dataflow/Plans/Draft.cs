using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Plans;

/// <summary>A program on its way to a plan: what lowering and the rewritings make, and add to.</summary>
internal sealed class Draft(PlanSetting setting, FreshNames fresh)
{
    public PlanSetting Setting => setting;

    public FreshNames Fresh => fresh;

    public List<Rule> Rules { get; set; } = [];

    public Dictionary<string, Distribution> Distributions { get; } = [];

    /// <summary>The predicates whose facts are the nodes with some names.</summary>
    public Dictionary<string, NamedNodes> NamedStarts { get; } = [];

    /// <summary>The most rows of the answer, if the query itself says so.</summary>
    public long RowLimit { get; set; } = long.MaxValue;

    public RowAssembly? Assembly { get; set; }

    public void Add(PredicateGoal head, params IEnumerable<Subgoal> body) => Rules.Add(new Rule(head, [.. body]));

    public PredicateGoal NewAtom(string purpose, params IEnumerable<Expression> arguments) =>
        new(fresh.NextPredicate(purpose), [.. arguments]);

    /// <summary>The predicate of the nodes from which a path of the query sets out.</summary>
    public string StartsOf(PathExpression path)
    {
        List<IsNamed> leading = [];
        var (isNamed, from) = (PathQuery.CollectLeading(path, leading), setting.Spec.From);
        if (!isNamed && from.IsEmpty) return Inputs.Places;

        var predicate = fresh.NextPredicate("$starts");
        NamedStarts[predicate] = new NamedNodes(isNamed ? [.. leading.Select(start => start.Name)] : from);
        return predicate;
    }

    /// <summary>The same with the documents and graph nodes that are gone, for a path that only names its starts.</summary>
    public string StartsEverOf(PathExpression path)
    {
        var (present, start) = (StartsOf(path), fresh.NextVariable());
        var starts = NewAtom("ever", start);
        Rules.AddRange(RulesOfEver(starts, present));
        return starts.Predicate;
    }

    /// <summary>Rules that give an atom the facts of a predicate of starts, and those that are gone.</summary>
    public Rule[] RulesOfEver(PredicateGoal starts, string present) =>
    [
        new(starts, new PredicateGoal(present, starts.Arguments)),
        new(starts, new GoneGoal(NamedStarts.GetValueOrDefault(present)?.Names ?? [], Fixed.Of(0), starts.Arguments[0])),
    ];

    public PathShape ShapeOf(PathExpression path) => new(path, setting);
}

/// <summary>How the facts of <see cref="Results.Cells"/> become rows.</summary>
/// <param name="Columns">The names of the cells, or null if a row is one object.</param>
/// <param name="Reasons">If rows have derivations, one for each rule that can occur in them.</param>
/// <param name="MostRows">No more of them are read.</param>
internal sealed record RowAssembly(string[]? Columns, Reason[]? Reasons, long MostRows)
{
    public ObjectForm Objects { get; init; }
}

/// <summary>A predicate with a fact for each way in which a rule's body holds.</summary>
/// <param name="Ways">Its name, and the rule's variables that it records.</param>
/// <param name="Rule">The rule.</param>
internal sealed record Reason(PredicateGoal Ways, Rule Rule)
{
    /// <summary>Whether a rule says which clause has beaten which.</summary>
    public static bool IsVictory(Rule rule) => rule.Head.Predicate.StartsWith(Dominance.Beats, StringComparison.Ordinal)
        && !Versions.IsAuxiliary(rule.Head.Predicate);

    /// <summary>Whether a derivation shows a subgoal, or goes on into its derivation.</summary>
    public static bool IsPremise(Subgoal goal) => goal switch
    {
        PredicateGoal atom => atom.IsNegated || atom.About is not null || IsExplained(atom.Predicate),
        _ => goal is PathGoal or DataGoal { IsRelation: true },
    };

    public static bool IsExplained(string predicate) => !Versions.IsAuxiliary(predicate)
        && (predicate[0] != '$' || predicate.StartsWith(Inputs.EdgesOf(""), StringComparison.Ordinal)
            || predicate == Builtins.Answer);
}
