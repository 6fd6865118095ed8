using System.Diagnostics;
using Wend.Engine.Paths.Automata;
using Wend.Graph.Budgets;
using Wend.Languages;

namespace Wend.Engine.Paths.Planning;

/// <summary>A plan as text, for <c>wend explain</c>.</summary>
internal static class PlanPrinter
{
    private const int MostStatesShown = 50;

    public static IEnumerable<string> Lines(QueryPlan plan)
    {
        var decided = plan.Truths.ToLookup(truth => StageOf(truth.Value), truth => truth.Key);
        foreach (var (number, stage) in plan.Stages.Index())
        {
            Budget.Checkpoint();
            var result = number == plan.AnswerStage
                ? "the answer"
                : decided[number].FirstOrDefault() is { } atom ? $"decides [{atom}]" : null;
            yield return $"stage {number + 1}: {Describe(stage)}" + (result is null ? "" : $" ({result})");
            if (stage is not SearchStage search) continue;

            yield return $"  from {Describe(search.Seeds)}";
            if (search.IsOnlyForNearAtoms) yield return "  skipped by a query in one process, which looks one step ahead instead";
            foreach (var line in Lines(search.Automaton)) yield return "  " + line;
        }
    }

    private static IEnumerable<string> Lines(Automaton automaton)
    {
        yield return $"automaton: {automaton.StateCount} state{(automaton.StateCount == 1 ? "" : "s")}, "
            + (automaton.IsDeterministic ? "deterministic" : "nondeterministic");
        foreach (var state in automaton.States.Take(MostStatesShown))
        {
            var role = (state == 0 ? "start " : "") + (automaton.IsFinal[state] ? "final" : "");
            var moves = automaton.Moves[state].Select(move => $"{move.Step} to {move.Target}");
            yield return $"  {state,2} {role,-11} {string.Join(",  ", moves)}".TrimEnd();
        }
        if (automaton.StateCount > MostStatesShown) yield return $"  and {automaton.StateCount - MostStatesShown} more states";
    }

    private static int StageOf(NodeSource truth) => truth is ReachedNodes reached ? reached.Stage : ((ComparedNodes)truth).Stage;

    private static string Describe(Stage stage) => stage switch
    {
        SearchStage { Purpose: SearchPurpose.Candidates } search => $"where conditions are asked in {search.Path}",
        SearchStage { Purpose: SearchPurpose.Ends } search => $"ends of {search.Path}",
        SearchStage { Purpose: SearchPurpose.Pairs } search => $"pairs of {search.Path}",
        SearchStage search => $"shortest routes of {search.Path}",
        ComparisonStage comparison =>
            $"texts of stage {comparison.Left + 1} {comparison.Test.Comparison} texts of stage {comparison.Right + 1}",
        _ => throw new UnreachableException(),
    };

    private static string Describe(NodeSource source) => source switch
    {
        EveryStart { Twig: not null } => "every graph node, and every document that no path summary answers for",
        EveryStart => "every document and graph node",
        PossibleStarts => "every node",
        ProvidedNodes provided => $"the nodes of {provided.Predicate}",
        NamedNodes named => string.Join(", ", named.Names.Select(QueryText.Quote)),
        ReachedNodes reached => $"the nodes of stage {reached.Stage + 1} in state {string.Join(" or ", reached.States)}",
        _ => throw new UnreachableException(),
    };
}
