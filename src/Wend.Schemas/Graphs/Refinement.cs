using Wend.Graph.Budgets;
using Wend.Languages.Paths;
using Wend.Languages.Schemas;

namespace Wend.Schemas.Graphs;

/// <summary>
/// One schema refines another if the other simulates it. All data that conforms to the first then conforms to the second.
/// </summary>
internal sealed class Refinement(GraphSchema fine, GraphSchema coarse)
{
    // All pairs of classes that the roots lead to, each with why it is not in the simulation, or null while it may be.
    private readonly OrderedDictionary<(int Fine, int Coarse), string?> _obstacles = [];

    /// <summary>Null if there is none.</summary>
    public static string? ObstacleTo(GraphSchema fine, GraphSchema coarse) =>
        new Refinement(fine, coarse).Find() is { } cause ? $"{fine.Name} does not refine {coarse.Name}: {cause}" : null;

    /// <summary>Whether an edge takes one of another's labels or, with none, all that the other's wildcard does.</summary>
    private static bool Covers(SchemaEdge edge, SchemaEdge other, NamedLabel? label)
    {
        Budget.Checkpoint();
        return edge.Labels is not [] ? edge.Labels.Contains(label)
            : label is null ? !edge.Except.Except(other.Except).Any()
            : !edge.Except.Contains(label);
    }

    private static IEnumerable<NamedLabel?> LabelsOf(SchemaEdge edge) => edge.Labels.DefaultIfEmpty();

    private string? Find()
    {
        for (var hasChanged = true; hasChanged;)
        {
            Among(fine.Roots, coarse.Roots);
            var countBefore = _obstacles.Count;
            hasChanged = false;
            for (var at = 0; at < _obstacles.Count; at++)
            {
                if (_obstacles.GetAt(at) is not (var pair, null)
                    || Between(fine.Classes[pair.Fine], coarse.Classes[pair.Coarse]) is not { } obstacle)
                {
                    continue;
                }
                (_obstacles[pair], hasChanged) = (obstacle, true);
            }

            hasChanged |= _obstacles.Count > countBefore;
        }

        return Among(fine.Roots, coarse.Roots);
    }

    /// <summary>Why one of some classes is simulated by none of some others, of which there is at least one.</summary>
    private string? Among(int[] classes, int[] choices)
    {
        string? ObstacleOf((int, int) pair)
        {
            Budget.Checkpoint();
            return _obstacles.TryAdd(pair, null) ? null : _obstacles[pair];
        }

        return classes.Select(one => Array.ConvertAll(choices, other => ObstacleOf((one, other))))
            .FirstOrDefault(found => !found.Contains(null))?[0];
    }

    private string? Between(SchemaClass one, SchemaClass other)
    {
        if (other.Values is { } values) return one.Values?.All(values.Contains) == true ? null : $"{one.Name} is no {other.Name}";
        foreach (var (edge, label) in one.Edges.SelectMany(LabelsOf, (edge, label) => (edge, label)))
        {
            int[] targets = [.. other.Edges.Where(permit => Covers(permit, edge, label)).SelectMany(permit => permit.Targets)];
            if (targets is []) return $"{one.Name} permits {label?.ToString() ?? "any label"}, and {other.Name} does not";
            if (Among(edge.Targets, targets) is { } deeper) return deeper;
        }

        return Lacking(one.Edges, other.Edges) is { } lacking ? $"{other.Name} requires {lacking.Shown}, and {one.Name} does not"
            : Lacking(one.Incoming, other.Incoming) is { } into ? $"{other.Name} requires ^{into.Shown}, and {one.Name} does not"
            : null;
    }

    /// <summary>The first of some edges that is required, and does not follow from any of some others.</summary>
    private SchemaEdge? Lacking(SchemaEdge[] given, SchemaEdge[] wanted) =>
        wanted.FirstOrDefault(needed => needed.IsRequired && !given.Any(edge =>
            edge.IsRequired && LabelsOf(edge).All(label => Covers(needed, edge, label))
                && Among(edge.Targets, needed.Targets) is null));
}
