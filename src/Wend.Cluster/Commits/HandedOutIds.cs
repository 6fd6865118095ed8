using Wend.Graph.Changes;

namespace Wend.Cluster.Commits;

/// <summary>
/// The ids that a site has given to each transaction since its snapshot. A name that the snapshot does not use is dead, and its
/// id may go to another, unless it is among these.
/// </summary>
internal sealed class HandedOutIds
{
    private readonly Dictionary<long, List<IdBatch>> _byTransaction = [];
    private long _forgottenBelow;

    public IEnumerable<IdBatch> All => _byTransaction.Values.SelectMany(batches => batches);

    /// <summary>Whether a transaction has ended, and any ids that it has may since have gone to other names.</summary>
    public bool HasForgotten(long transaction) => transaction < _forgottenBelow && !_byTransaction.ContainsKey(transaction);

    public void Add(long transaction, IdBatch ids)
    {
        if (!_byTransaction.TryGetValue(transaction, out var batches)) _byTransaction[transaction] = batches = [];
        batches.Add(ids);
    }

    /// <param name="oldestOpen">Every transaction below this has ended.</param>
    /// <param name="needed">Those that a recovery would read.</param>
    public void Forget(long oldestOpen, IReadOnlySet<long> needed)
    {
        _forgottenBelow = Math.Max(_forgottenBelow, oldestOpen);
        foreach (var transaction in _byTransaction.Keys.Where(id => id < oldestOpen && !needed.Contains(id)).ToList())
        {
            _byTransaction.Remove(transaction);
        }
    }
}
