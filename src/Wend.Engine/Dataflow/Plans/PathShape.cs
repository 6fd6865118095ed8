using Wend.Graph.Budgets;
using Wend.Languages.Paths;

namespace Wend.Engine.Dataflow.Plans;

/// <summary>
/// What decides how a path is best followed. A step <b>converges</b> if many nodes can lead by it to one: a step back, a link, or
/// an edge of a graph. A path <b>funnels</b> if it can spread out again after that, so that following it from each start in turn
/// would do the same work many times.
/// </summary>
internal sealed class PathShape
{
    private readonly PathExpression _path;
    private readonly PlanSetting _setting;

    public PathShape(PathExpression path, PlanSetting setting)
    {
        (_path, _setting) = (path, setting);
        StaysInPlace = !path.AllSteps().Any(Crosses);
        Funnels = HasFunnel(path, hasConverged: false);
    }

    /// <summary>Whether it and its conditions stay in the document, or at the graph node, where they start.</summary>
    public bool StaysInPlace { get; }

    public bool Funnels { get; }

    /// <summary>Whether the worker of a node can follow it from there alone, also in a view.</summary>
    public bool IsLocal =>
        StaysInPlace || (_setting is { IsAlone: true, IsLive: false } && !Funnels && !_path.AllSteps().Any(IsDerived));

    /// <summary>Whether it is plain steps down, such as <c>a.b.@c</c>.</summary>
    public bool IsChain => StaysInPlace && Sequence.PartsOf(_path).All(part => part is EdgeStep { Backward: false });

    public bool Repeats => _path.Pieces().Any(piece => piece is Repeat { Max: null });

    /// <summary>The path cut where it has first converged, if it funnels there.</summary>
    public (PathExpression Before, PathExpression After)? Halves
    {
        get
        {
            var parts = Sequence.PartsOf(_path);
            var cut = parts.TakeWhile(part => !Converges(part)).Count() + 1;
            while (cut < parts.Length && !HasFunnel(parts[cut], hasConverged: true)) cut++;
            if (cut >= parts.Length) return null;

            var before = new Sequence(parts[..cut]);
            return HasFunnel(before, hasConverged: false) ? null : (before, new Sequence(parts[cut..]));
        }
    }

    private bool IsDerived(Step step) =>
        step is EdgeStep { Test: NamedLabel label } && _setting.Spec.DerivedLabels.Contains(label.Name);

    private bool Crosses(Step step) => step is LinkStep || (step is EdgeStep && _setting.FollowsGraphEdges) || IsDerived(step);

    private bool Converges(PathExpression path) =>
        path.Pieces().OfType<Step>().Any(step => step is EdgeStep { Backward: true } || Crosses(step));

    private bool HasFunnel(PathExpression path, bool hasConverged)
    {
        Budget.Checkpoint();
        switch (path)
        {
            case Sequence sequence:
                foreach (var part in sequence.Parts)
                {
                    if (HasFunnel(part, hasConverged)) return true;
                    hasConverged |= Converges(part);
                }
                return false;
            case Choice choice:
                return choice.Options.Any(option => HasFunnel(option, hasConverged));
            case Repeat repeat:
                return HasFunnel(repeat.Body, hasConverged || (repeat.Max != 1 && Converges(repeat.Body)));
            case TestStep test:
                return test.Condition.Atoms.SelectMany(atom => atom.Paths).Any(inner => HasFunnel(inner, hasConverged));
            default:
                // In a tree, a step back has only one way to go.
                return hasConverged && (path is not EdgeStep { Backward: true } || Crosses((Step)path));
        }
    }
}
