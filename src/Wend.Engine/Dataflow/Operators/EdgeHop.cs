using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Reading;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>
/// A query's <see cref="Lookup"/> for one step that binds its far end. From a graph node whose packed rows are current, it reads
/// them directly, which is most of the work of recursion over a graph.
/// </summary>
internal sealed class EdgeHop(
    PathWalk walk, long[] frame, int from, int to, Operator general, Operator next, CurrentStep step, Effort effort)
    : Operator
{
    private (EdgeStore Edges, (Adjacency Table, LabelFilter Filter)[] Tables)[]? _bySite;
    private SiteLayout _layout;

    public override void Push(long rank, long weight)
    {
        var (node, bySite) = (new NodeId(frame[from]), _bySite ?? Bind());
        var (slot, (edges, tables)) = (_layout.SlotOf(node.Index), bySite[_layout.SiteOf(node.Index)]);
        if (!node.IsGraphNode || edges.MayHaveChanged(slot))
        {
            general.Push(rank, weight);
            return;
        }
        foreach (var (table, filter) in tables)
        {
            var (start, end) = table.RowOf(slot);
            effort.Spend(end - start);
            for (var index = start; index < end; index++)
            {
                if (table.IsMixed && !filter.Matches(table.Labels[index])) continue;
                frame[to] = table.Far[index];
                next.Push(rank, weight);
            }
        }
    }

    private (EdgeStore, (Adjacency, LabelFilter)[])[] Bind()
    {
        var filters = new Stepper(step.Data.After.View, walk.Automaton, (_, _) => true).MovesOf(0).Single().Filters;
        _layout = step.Data.After.View.Layout;
        return _bySite = Array.ConvertAll(filters, filter =>
            (filter?.Edges ?? EdgeStore.Empty, Array.ConvertAll(filter?.Tables ?? [], table => (table, filter!))));
    }
}
