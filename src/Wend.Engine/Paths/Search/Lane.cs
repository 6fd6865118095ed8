using Wend.Graph.Edges;

namespace Wend.Engine.Paths.Search;

/// <summary>A part of an edge move that needs at most one packed table of each site.</summary>
/// <param name="Tables">By site. It is null where the move has fewer tables.</param>
/// <param name="Filters">By site, for a mixed table.</param>
/// <param name="Target">The state that the move leads to.</param>
internal sealed record Lane(Adjacency?[] Tables, LabelFilter?[] Filters, int Target)
{
    /// <summary>Lane n has each site's nth table.</summary>
    public static Lane[] AllOf(BoundMove move)
    {
        var lanes = new Lane[move.Filters.Max(filter => filter?.Tables.Length ?? 0)];
        for (var at = 0; at < lanes.Length; at++)
        {
            var tables = Array.ConvertAll(move.Filters, filter => filter?.Tables.ElementAtOrDefault(at));
            lanes[at] = new Lane(tables, move.Filters, move.Target);
        }
        return lanes;
    }
}
