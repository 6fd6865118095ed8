using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>Runs a <see cref="SolvedRule"/>. In a view, only what differs from its last solution goes on.</summary>
internal sealed class Solving(ISolver solver, Relation[] inputs, Relation output, Workspace workspace) : IStepped
{
    private RowSet? _added;

    public bool IsStirred => Array.Exists(inputs, input => input.IsTouched);

    public void Apply(bool isAdding)
    {
        if (!workspace.IsLive)
        {
            solver.Solve(inputs, row => output.Add(row, 0, 1), workspace.Symbols, workspace.Budget.ForScratch());
        }
        else if (!isAdding && IsStirred)
        {
            Retract();
        }
        else if (isAdding && _added is { } added)
        {
            for (var number = 0; number < added.Count; number++) output.Add(added[number], 0, 1);
            _added = null;
        }
    }

    /// <summary>Takes back the facts that the new solution lacks, and keeps those that only it has for the next phase.</summary>
    private void Retract()
    {
        var budget = workspace.Budget.ForScratch();
        var (added, stays) = (new RowSet(output.Rows.Width, budget), new bool[output.Rows.Bound]);
        solver.Solve(inputs, Sort, workspace.Symbols, budget);
        foreach (var number in output.Facts.Where(number => !stays[number]).ToList()) output.Add(output.Rows[number], 0, -1);
        _added = added;

        void Sort(ReadOnlySpan<long> row)
        {
            if (output.Rows.Find(row) is >= 0 and var known) stays[known] = true;
            else added.Add(row);
        }
    }
}
