using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Runtime;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Plans;

/// <summary>An algorithm that no rules can state, since it must see all of its input before it can give any fact.</summary>
internal interface ISolver
{
    /// <param name="inputs">One for each atom of its rule's body.</param>
    /// <param name="output">Takes the facts of the head, each once.</param>
    /// <param name="symbols">The values in both.</param>
    /// <param name="budget">For what it holds meanwhile.</param>
    void Solve(Relation[] inputs, Action<ReadOnlySpan<long>> output, Symbols symbols, QueryBudget budget);
}

/// <summary>One worker makes its facts from all those of its atoms. A view makes them afresh if any has changed.</summary>
internal sealed record SolvedRule : Rule
{
    public SolvedRule(ISolver solver, PredicateGoal head, params Subgoal[] body)
        : base(head, body) => (Solver, Kind, IsWhole) = (solver, RuleKind.Given, true);

    public ISolver Solver { get; }

    public override string ToString() => base.ToString();
}
