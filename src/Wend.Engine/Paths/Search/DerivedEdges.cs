using System.Runtime.InteropServices;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Search;

/// <summary>Where a derived edge leads from a node that is not foreign.</summary>
internal delegate IEnumerable<NodeId> DerivedEnds(DerivedStep step, NodeId node);

/// <summary>The derived edges at one worker's nodes, in both directions, before and after a step.</summary>
internal sealed class DerivedEdges
{
    private readonly Dictionary<(DerivedStep Step, NodeId Node), HashSet<NodeId>> _now = [];
    private readonly Dictionary<(DerivedStep Step, NodeId Node), NodeId[]> _before = [];

    /// <summary>The nodes whose edges the step has changed.</summary>
    public IEnumerable<NodeId> Changed => _before.Keys.Select(key => key.Node);

    public IEnumerable<NodeId> After(DerivedStep step, NodeId node) =>
        _now.GetValueOrDefault((step, node)) ?? Enumerable.Empty<NodeId>();

    public IEnumerable<NodeId> Before(DerivedStep step, NodeId node) =>
        _before.GetValueOrDefault((step, node)) ?? After(step, node);

    public void Change(DerivedStep step, NodeId node, NodeId far, bool isAdded)
    {
        var fars = CollectionsMarshal.GetValueRefOrAddDefault(_now, (step, node), out _) ??= [];
        if (!_before.ContainsKey((step, node))) _before[(step, node)] = [.. fars];
        if (isAdded) fars.Add(far);
        else if (fars.Remove(far) && fars.Count == 0) _now.Remove((step, node));
    }

    public void BeginStep() => _before.Clear();
}
