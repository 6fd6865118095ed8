using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Runtime;

namespace Wend.Engine.Dataflow;

/// <summary>
/// Starts a step of a program: to a version from the one before it, or from nothing if this is the worker's first.
/// </summary>
internal sealed record BeginFlow(long Version, int Worker, int[] WorkerOfSite) : WorkRequest<FlowBegun>;

/// <summary>A node, and the position of its name among <see cref="RulePlan.Names"/>.</summary>
internal readonly record struct NamedNode(int Name, long Node);

/// <param name="Named">The worker's nodes that the program names.</param>
/// <param name="PhaseCount">How many phases a step has.</param>
/// <param name="LeafPhases">For each of the plan's leaves, the phase before which it must have been searched.</param>
internal sealed record FlowBegun(NamedNode[] Named, int PhaseCount, int[] LeafPhases) : WorkReply
{
    public static FlowBegun GivenUp { get; } = new([], 0, []) { HasGivenUp = true };
}

/// <summary>Runs the phases up to one, each to a local fixpoint.</summary>
/// <param name="LastPhase">That one.</param>
/// <param name="Named">In the first request of a step, the named nodes of all workers.</param>
/// <param name="TotalSizes">The sums of the workers' latest sizes.</param>
internal sealed record AdvanceFlow(int LastPhase, NamedNode[] Named, long[] TotalSizes) : WorkRequest<FlowAdvanced>;

/// <param name="NextPhase">See <see cref="Flow.NextPhase"/>.</param>
/// <param name="Sizes">In a query with several workers, <see cref="Flow.Sizes"/>.</param>
internal sealed record FlowAdvanced(int NextPhase, long[] Sizes) : WorkReply;

/// <summary>Ends a view's step, and asks how the rows have changed. After a fill they are left out.</summary>
internal sealed record EndFlow : WorkRequest<RowsStepped>;
