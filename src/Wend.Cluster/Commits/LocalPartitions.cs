using System.Collections.Concurrent;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Cluster.Commits;

/// <summary>
/// Where the sites of one process publish their recent versions, for workers to read without a message to the site.
/// </summary>
internal sealed class LocalPartitions
{
    private readonly ConcurrentDictionary<(int Site, long Version), SiteDelta> _versions = [];
    private readonly ConcurrentDictionary<(int Site, long From), long> _leaps = [];

    public void Publish(SiteDelta delta, long version) => _versions[(delta.After.Site, version)] = delta;

    /// <summary>Publishes a version that no view will step to, so that what came before it need not be held.</summary>
    public void PublishAlone(Partition partition, long version) => Publish(new SiteDelta(partition, partition, []), version);

    /// <summary>
    /// The number just below the leap stands for the version before it, so that views can always step from there.
    /// </summary>
    public void PublishLeap(Partition before, long from, long to)
    {
        _leaps[(before.Site, from)] = to;
        PublishAlone(before, to - 1);
    }

    public long VersionAfter(int site, long version) => _leaps.GetValueOrDefault((site, version), version + 1);

    public SiteDelta? Find(int site, long version) => _versions.GetValueOrDefault((site, version));

    /// <summary>Lets go of a site's versions below one. Workers that have them keep them.</summary>
    public void Retire(int site, long below)
    {
        foreach (var (key, delta) in _versions)
        {
            if (key.Site == site && key.Version < below) _versions.TryRemove(key, out _);
            if (key == (site, below)) PublishAlone(delta.After, below);
        }
        foreach (var (key, _) in _leaps)
        {
            if (key.Site == site && key.From < below) _leaps.TryRemove(key, out _);
        }
    }

    /// <exception cref="ProblemException">A site does not have that version.</exception>
    public SiteDelta[] DeltasAt(int[] sites, long version) => Array.ConvertAll(
        sites, site => Find(site, version) ?? throw ProblemException.Unavailable($"site {site} does not have version {version}"));
}
