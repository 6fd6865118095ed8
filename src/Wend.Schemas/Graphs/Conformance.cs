using Wend.Graph;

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
            var (node, classes) = next;
            var (edges, names, clueCount) = (typing.Edges.From(node), schema.NamesOf(classes), faults.Count + pending.Count);
            foreach (var (far, label) in edges)
            {
                var targets = schema.TargetsOf(classes, label);
                if (targets is [])
                {
                    faults.Add(
                        (node.IsGraphNode || far.Index <= node.Index ? node : far, $"{names} does not permit {label.Shown}"));
                }
                else if (Fits(far, targets))
                {
                    continue;
                }
                else if (far.IsGraphNode)
                {
                    faults.Add((node, $"{label.Shown} leads to a node that is no {schema.NamesOf(targets)}"));
                }
                else if (seen.Add(far))
                {
                    pending.Push((far, targets));
                }
            }

            foreach (var needed in classes is [var only] ? schema.Classes[only].Edges.Where(edge => edge.IsRequired) : [])
            {
                var candidates = edges.FindAll(edge => needed.Matches(edge.Label)).ConvertAll(edge => edge.Node);
                if (candidates.Exists(far => Fits(far, needed.Targets))) continue;
                if (candidates is [{ IsGraphNode: false } sole] && !seen.Contains(sole))
                {
                    pending.Push((sole, needed.Targets));
                }
                else if (candidates is not [{ IsGraphNode: false }])
                {
                    faults.Add(
                        (node,
                            $"{names} requires {needed.Shown}{(candidates is [] ? "" : $" that is {schema.NamesOf(needed.Targets)}")}"));
                }
                seen.UnionWith(candidates is [{ IsGraphNode: false }] ? candidates : []);
            }

            // An edge back to a node that is being looked into is no cause of its own.
            if (faults.Count + pending.Count == clueCount && !edges.Exists(edge => seen.Contains(edge.Node)))
            {
                faults.Add((node, $"it is no {names}"));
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

    private bool Fits(NodeId node, int[] classes) => typing.Sets.HasSome(typing.SetOf(node), classes);
}
