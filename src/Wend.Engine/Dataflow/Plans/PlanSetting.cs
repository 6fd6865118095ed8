using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Dataflow.Plans;

/// <summary>What a plan may rely on. The coordinator and every worker make the same plan from it.</summary>
/// <param name="Spec">The query.</param>
/// <param name="IsLive">Whether it is for a view.</param>
/// <param name="IsAlone">Whether one worker has all the sites.</param>
/// <param name="FollowsGraphEdges">Whether any of the query's steps matches the label of an edge between graph nodes.</param>
internal sealed record PlanSetting(QuerySpec Spec, bool IsLive, bool IsAlone, bool FollowsGraphEdges)
{
    public Limits Limits => Spec.Limits;

    public Attachments Attached { get; init; } = Attachments.None;

    /// <summary>Whether the derived edges are at hand, so that their rules need not run.</summary>
    public bool HasKeptEdges { get; init; }

    /// <summary>Whether paths may go to the path engine, which leaves no derivations and runs no rules.</summary>
    public bool MaySearch =>
        !Spec.Without.HasFlag(Optimisations.Shortcut) && !Spec.Why && (Spec.DerivedLabels.IsEmpty || HasKeptEdges);
}
