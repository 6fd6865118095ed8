using System.Collections.Concurrent;
using Wend.Graph;

namespace Wend.Cluster.Sites;

/// <summary>Where the sites of one process publish their partitions, so that one worker can read several.</summary>
internal sealed class LocalPartitions
{
    private readonly ConcurrentDictionary<int, Partition> _bySite = [];

    public Partition this[int site] => _bySite[site];

    public void Publish(Partition partition) => _bySite[partition.Site] = partition;
}
