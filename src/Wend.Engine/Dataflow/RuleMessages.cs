using Wend.Engine.Dataflow.Operators;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;

namespace Wend.Engine.Dataflow;

/// <summary>
/// Starts a step of a program: to a version from the one before it, or from nothing if this is the worker's first.
/// </summary>
internal sealed record BeginRules(long Version, int Worker, int[] WorkerOfSite) : WorkRequest<RulesBegun>;

/// <summary>A node, and the place of its name among <see cref="RulePlan.Names"/>.</summary>
internal readonly record struct NamedNode(int Name, long Node);

/// <param name="Named">The worker's nodes that the program names.</param>
/// <param name="PhaseCount">How many phases a step has.</param>
/// <param name="IsOverBudget">Whether the worker has given up, which leaves it useless.</param>
internal sealed record RulesBegun(NamedNode[] Named, int PhaseCount, bool IsOverBudget = false) : WorkReply;

/// <summary>
/// Runs some phases, each to a local fixpoint. The first request of a step brings the named nodes of all workers.
/// </summary>
internal sealed record AdvanceRules(int FirstPhase, int PhaseCount, Parcel[] Inbox, NamedNode[] Named)
    : WorkRequest<RulesAdvanced>
{
    public override long Size => Inbox.Sum(parcel => parcel.Size);
}

internal sealed record RulesAdvanced(Parcel[] Parcels, bool IsOverBudget = false) : WorkReply
{
    public override long Size => Parcels.Sum(parcel => parcel.Size);
}

/// <summary>Gives a worker some of the pairs that the path engine found for the goal.</summary>
internal sealed record GivePairs(byte[] Pairs) : WorkRequest<Counted>
{
    public override long Size => Pairs.Length;
}

/// <summary>Ends a view's step, and asks how the rows have changed. After a fill they are left out.</summary>
internal sealed record EndRules : WorkRequest<RowsStepped>;
