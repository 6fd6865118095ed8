using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Paths.Views;

/// <summary>A worker's share of a set of nodes, both before and after the step that is under way.</summary>
internal interface IChangingNodes
{
    /// <summary>The nodes that are in it at one moment and not at the other.</summary>
    IEnumerable<NodeId> Flipped { get; }

    bool Has(NodeId node, Moment moment);

    /// <summary>Its nodes in one document.</summary>
    IEnumerable<NodeId> In(int source, Moment moment);
}

/// <summary>The distinct operator: a row is in the set while its weight is positive.</summary>
internal sealed class ChangingNodes : IChangingNodes
{
    // By document, with all graph nodes under -1.
    private readonly Dictionary<int, WeightedRows<Reached>> _bySource = [];
    private Dictionary<int, HashSet<Reached>> _flipped = [];

    /// <summary>Whether a node counts once for each start that reaches it.</summary>
    public bool HasOrigins { get; init; }

    public long Count { get; private set; }

    public IEnumerable<NodeId> Flipped => _flipped.Values.SelectMany(rows => rows).Select(row => row.Node);

    public void Add(Reached row, int weight)
    {
        var source = row.Node.Source;
        if (!_bySource.TryGetValue(source, out var rows)) _bySource[source] = rows = new();
        var sum = rows.Add(row, weight);
        if (rows.Count == 0) _bySource.Remove(source);
        if (sum > 0 == sum - weight > 0) return;

        Count += sum > 0 ? 1 : -1;
        if (!_flipped.TryGetValue(source, out var flipped)) _flipped[source] = flipped = [];
        if (!flipped.Add(row)) flipped.Remove(row);
    }

    public bool Has(NodeId node, Moment moment) => Has(new Reached(0, node), moment);

    public IEnumerable<NodeId> In(int source, Moment moment) => RowsIn(source, moment).Select(row => row.Node);

    /// <summary>
    /// The rows that went, as they were before, and those that came. In a replaced document a node's number
    /// says nothing of whether its id or text changed, so there all rows go and come.
    /// </summary>
    public IEnumerable<(Reached Row, Moment Moment)> Changes(HashSet<int> replaced)
    {
        foreach (var source in replaced)
        {
            foreach (var row in RowsIn(source, Moment.Before)) yield return (row, Moment.Before);
            foreach (var row in RowsIn(source, Moment.After)) yield return (row, Moment.After);
        }
        foreach (var (source, rows) in _flipped)
        {
            if (replaced.Contains(source)) continue;
            foreach (var row in rows) yield return (row, Has(row, Moment.After) ? Moment.After : Moment.Before);
        }
    }

    public void EndStep() => _flipped = [];

    private bool Has(Reached row, Moment moment) => _bySource.GetValueOrDefault(row.Node.Source)?[row] > 0
        != (moment == Moment.Before && _flipped.GetValueOrDefault(row.Node.Source)?.Contains(row) == true);

    private IEnumerable<Reached> RowsIn(int source, Moment moment) =>
        (_bySource.GetValueOrDefault(source)?.Rows ?? []).Union(_flipped.GetValueOrDefault(source) ?? [])
            .Where(row => Has(row, moment));
}
