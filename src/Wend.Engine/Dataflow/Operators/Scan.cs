using Wend.Engine.Dataflow.Reading;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>
/// Starts a pipeline from a set of nodes. The <b>local</b> operators that follow, which never leave the place of that node, hold
/// nothing: in a view, a place that has changed is run through them as it was and as it is, and only the difference goes on.
/// </summary>
/// <param name="nodesOfStep">Gives the set.</param>
/// <param name="carried">What the rest of the pipeline needs of the local operators.</param>
/// <param name="rest">That rest.</param>
/// <param name="step">The data.</param>
/// <param name="budget">Bounds the difference.</param>
internal sealed class Scan(Func<IChangingNodes> nodesOfStep, Columns carried, Operator rest, CurrentStep step, QueryBudget budget)
    : Operator, IStepped
{
    private readonly long[] _row = new long[carried.Count];
    private KeyedRows? _difference;

    /// <summary>Leads through the local operators to this one.</summary>
    public Reader Local { get; set; } = null!;

    public bool IsStirred => step.Data.ChangedPlaces.Count > 0 || nodesOfStep().Flipped.Any();

    public override void Push(long rank, long weight)
    {
        if (_difference is null)
        {
            rest.Push(rank, weight);
            return;
        }
        carried.CopyTo(_row);
        _difference.Add(_row, weight);
    }

    public void Apply(bool isAdding)
    {
        if (step.Data.Before is null)
        {
            if (!isAdding) return;
            foreach (var node in nodesOfStep().Flipped) Local.Read([node.Bits], 0, 1);
            return;
        }

        if (!isAdding) FindDifference();
        for (var row = _difference!.First([]); row != KeyedRows.None; row = _difference.Next(row))
        {
            if (Math.Sign(_difference.WeightOf(row)) != (isAdding ? 1 : -1)) continue;
            carried.Load(_difference[row]);
            rest.Push(0, _difference.WeightOf(row));
        }
        if (isAdding) _difference = null;
    }

    private void FindDifference()
    {
        // It lasts only for this step, so it has an account of its own.
        _difference = new KeyedRows(0, carried.Count, budget.ForScratch());
        var (nodes, changed) = (nodesOfStep(), step.Data.ChangedPlaces);
        NodeId[] flipped = [.. nodes.Flipped.Where(node => !changed.Contains(Vertex.PlaceOf(node).Bits))];
        foreach (var moment in (Moment[])[Moment.Before, Moment.After])
        {
            step.Data.Facts = moment == Moment.Before ? step.Data.Before! : step.Data.After;
            var atChanged = changed.Select(place => new NodeId(place))
                .SelectMany(place => place.IsGraphNode ? [place] : nodes.In(place.Source, moment));
            foreach (var node in atChanged.Concat(flipped).Where(node => nodes.Has(node, moment)))
            {
                Local.Read([node.Bits], 0, moment == Moment.Before ? -1 : 1);
            }
        }
    }
}
