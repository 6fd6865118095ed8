using Wend.Graph;
using Wend.Languages.Schemas;

namespace Wend.Schemas.Graphs;

/// <summary>
/// Follows a <see cref="Typing"/> down from a root, to say where it fails or which class each node is meant in.
/// </summary>
internal sealed class Conformance(GraphSchema schema, Typing typing)
{
    /// <summary>Why a node is in none of some classes, as far down as that can be traced in its document.</summary>
    public List<(NodeId Node, string Reason)> FaultsOf(NodeId start, int[] expected)
    {
        List<(NodeId, string)> faults = [];
        if (Fits(start, expected)) return faults;
        HashSet<NodeId> seen = [start];
        for (Stack<(NodeId Node, int[] Classes)> pending = new([(start, expected)]); pending.TryPop(out var next);)
        {
            var clues = CluesAt(next.Node, next.Classes)
                .DefaultIfEmpty(new(next.Node, $"it is no {schema.NamesOf(next.Classes)}"));
            foreach (var (node, reason, classes) in clues)
            {
                if (reason is not null) faults.Add((node, reason));
                else if (seen.Add(node)) pending.Push((node, classes!));
            }
        }

        return faults is [] ? [(start, $"it is no {schema.NamesOf(expected)}")] : faults;
    }

    /// <summary>
    /// For the nodes of a document, the classes that they fit and that the way from the root leads to. A leaf fits nearly any
    /// class, so the largest simulation itself would say little.
    /// </summary>
    public ILookup<NodeId, int> ClassesFrom(NodeId root)
    {
        HashSet<(NodeId Node, int Class)> reached = [];
        Stack<(NodeId Node, int Class)> pending = [];
        void Reach(NodeId node, int[] classes)
        {
            var fitting = Array.FindAll(classes, member => Fits(node, [member]));
            foreach (var member in fitting is [] ? classes : fitting)
            {
                if (reached.Add((node, member))) pending.Push((node, member));
            }
        }

        for (Reach(root, schema.Roots); pending.TryPop(out var next);)
        {
            foreach (var (far, label) in typing.Edges.From(next.Node)) Reach(far, schema.TargetsOf([next.Class], label));
        }

        return reached.Where(pair => Fits(pair.Node, [pair.Class])).ToLookup(pair => pair.Node, pair => pair.Class);
    }

    private IEnumerable<Clue> CluesAt(NodeId node, int[] classes)
    {
        var (edges, names) = (typing.Edges.From(node), schema.NamesOf(classes));
        Clue Misfit(NodeId far, Label label, int[] targets) => far.IsGraphNode
            ? new(node, $"{label.Shown} leads to a node that is no {schema.NamesOf(targets)}")
            : new(far, Reason: null, targets);
        foreach (var (far, label) in edges)
        {
            var (targets, isChild) = (schema.TargetsOf(classes, label), !far.IsGraphNode && far.Index > node.Index);
            if (targets is []) yield return new(isChild ? far : node, $"{names} does not permit {label.Shown}");
            else if (!Fits(far, targets)) yield return Misfit(far, label, targets);
        }

        if (classes is not [var only]) yield break;
        foreach (var needed in schema.Classes[only].Incoming)
        {
            var origins = typing.Incoming.From(node).FindAll(edge => needed.Matches(edge.Label));
            if (origins.Exists(edge => Fits(edge.Node, needed.Targets))) continue;

            // A parent that fails because of this node is no news.
            if (origins is [] || node.IsGraphNode)
            {
                yield return new(node, $"{names} requires ^{needed.Shown} from {schema.NamesOf(needed.Targets)}");
            }
        }
        foreach (var needed in schema.Classes[only].Edges.Where(edge => edge.IsRequired))
        {
            var candidates = edges.FindAll(edge => needed.Matches(edge.Label));
            if (candidates is []) yield return new(node, $"{names} requires {needed.Shown}");
            if (candidates.Exists(edge => Fits(edge.Node, needed.Targets))) continue;
            foreach (var (far, label) in candidates) yield return Misfit(far, label, needed.Targets);
        }
    }

    private bool Fits(NodeId node, int[] classes) => typing.Sets.HasSome(typing.SetOf(node), classes);

    /// <summary>A fault, or else a node that is in none of the classes that it should be in.</summary>
    private sealed record Clue(NodeId Node, string? Reason, int[]? Classes = null);
}
