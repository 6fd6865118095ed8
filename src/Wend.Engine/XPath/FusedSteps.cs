using Wend.Languages.XPath;

namespace Wend.Engine.XPath;

/// <summary>Rewrites a path so that <c>//</c> does not stop at every node on its way down.</summary>
internal static class FusedSteps
{
    public static List<LocationStep> Of(IEnumerable<LocationStep> written)
    {
        List<LocationStep> steps = [];
        foreach (var step in written.Where(step => !step.StaysPut))
        {
            var followsAnyDepth = steps is [.., { Axis: Axis.DescendantOrSelf, Test: NodeTest.Node, Predicates: [] }];
            if (followsAnyDepth && AtAnyDepth(step) is { } fused)
            {
                steps.RemoveAt(steps.Count - 1);
                steps.AddRange(fused);
            }
            else
            {
                steps.Add(step);
            }
        }
        return steps;
    }

    private static LocationStep[]? AtAnyDepth(LocationStep step) => (step, step.Predicates.Any(FocusUse.IsPositional)) switch
    {
        ({ Axis: Axis.Child }, false) => [step with { Axis = Axis.Descendant }],
        ({ Axis: Axis.Attribute, Test: NodeTest.Name }, false) => [step with { Axis = Axis.AttributeBelow }],

        // Positions count among siblings, so //a[1] is asked of the parents that have an a.
        ({ Axis: Axis.Child, Test: NodeTest.Name }, true) =>
            [step with { Axis = Axis.Descendant, Predicates = [] }, LocationStep.Along(Axis.Parent), step],
        _ => null,
    };
}
