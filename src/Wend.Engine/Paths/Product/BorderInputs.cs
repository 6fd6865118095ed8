using Wend.Engine.Paths.Links;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Product;

/// <summary>
/// Every visit that another site could send to a worker: the book's input nodes, each with the states that a move
/// across the border can enter. Both ends know each edge and link, so this takes no messages.
/// </summary>
internal static class BorderInputs
{
    public static HashSet<Visit> Find(Stepper stepper, QueryBudget budget)
    {
        HashSet<Visit> inputs = [];
        foreach (var targets in stepper.Automaton.Moves.SelectMany(moves => moves)
            .GroupBy(move => move.Step, move => move.Target))
        {
            foreach (var node in stepper.View.Partitions.SelectMany(partition => EnteredBy(targets.Key, partition, stepper))
                .Distinct())
            {
                budget.CheckCancelled();
                foreach (var state in targets)
                {
                    if (inputs.Add(new Visit(node, state))) budget.Charge(32);
                }
            }
        }
        return inputs;
    }

    private static IEnumerable<NodeId> EnteredBy(Step step, Partition partition, Stepper stepper)
    {
        bool IsForeign(int id) => stepper.View.OwnerOf(id) is null;

        return step switch
        {
            EdgeStep edge when stepper.FiltersOf(edge)[partition.Site] is { } filter =>
                from held in partition.EdgesGoing(!edge.Backward).All()
                where IsForeign(held.Far) && filter.Matches(held.Label)
                select NodeId.OfGraph(partition.Layout.IdOf(partition.Site, held.Slot)),
            LinkStep { Backward: false } forward =>
                from held in partition.Inbound.All
                where IsForeign(held.Source)
                select LinkMoves.ForeignEnd(partition.Layout, held.Source, held.Link, forward),
            LinkStep backward =>
                from document in partition.Documents.Items
                from link in document.Content.Links
                where IsForeign(document.TargetIds[link.Target])
                select NodeId.InDocument(document.Id, backward.FromDocument ? 0 : link.Holder),
            _ => [],
        };
    }
}
