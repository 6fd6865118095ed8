using Wend.Client;
using Wend.Cluster.Messages;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;

namespace Wend.Server;

/// <summary>The answer of <c>POST /v1/explain</c>.</summary>
/// <param name="Lang">The language that the query was taken to be in.</param>
/// <param name="Columns">The members of its rows, unless the data decides.</param>
/// <param name="Plan">As <c>wend explain</c> prints it.</param>
/// <param name="Automata">Those of its searches that are small enough to draw.</param>
internal sealed record Explanation(QueryLanguage Lang, string[]? Columns, string[] Plan, DrawnAutomaton[] Automata)
{
    private const int MostMovesDrawn = 60;

    public string[]? Warnings { get; init; }

    public static Explanation Of(IQueryProgram program) => new(
        program.Spec.Language.ToPublic(),
        program.Columns,
        [.. program.Explain()],
        [
            .. from stage in ((program as ISearchingProgram)?.Searches?.Stages ?? []).Index()
               let search = stage.Item as SearchStage
               where search is { Automaton.MoveCount: > 0 and <= MostMovesDrawn }
               let moves = search.Automaton.States.SelectMany(
                   state => search.Automaton.Moves[state], (state, move) => new DrawnMove(state, $"{move.Step}", move.Target))
               select new DrawnAutomaton(stage.Index + 1, $"{search.Path}", search.Automaton.IsFinal, [.. moves]),
        ]);
}

internal sealed record DrawnAutomaton(int Stage, string Path, bool[] IsFinal, DrawnMove[] Moves);

internal sealed record DrawnMove(int From, string Step, int To);
