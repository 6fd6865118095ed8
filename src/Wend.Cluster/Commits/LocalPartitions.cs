using System.Collections.Concurrent;
using Wend.Graph;

namespace Wend.Cluster.Commits;

/// <summary>Where the sites of one process publish their recent versions, for workers to read without a message to the site.</summary>
internal sealed class LocalPartitions
{
    private readonly ConcurrentDictionary<(int Site, long Version), Partition> _versions = [];

    public void Publish(Partition partition, long version) => _versions[(partition.Site, version)] = partition;

    public Partition? Find(int site, long version) => _versions.GetValueOrDefault((site, version));

    /// <summary>Lets go of a site's versions below one. Workers that have them keep them.</summary>
    public void Retire(int site, long below)
    {
        foreach (var (key, _) in _versions)
        {
            if (key.Site == site && key.Version < below) _versions.TryRemove(key, out _);
        }
    }
}
