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
    private readonly ConcurrentDictionary<(int Site, long Version), Partition> _compacted = [];
    private long _visible = -1;

    /// <summary>The version to read, if no other process could have written a later one. Otherwise it is below zero.</summary>
    public long Visible
    {
        get => Volatile.Read(ref _visible);
        set => Volatile.Write(ref _visible, value);
    }

    /// <summary>Whether a site has started with a snapshot due, which a short-lived process should wait for.</summary>
    public bool WantsTidying { get; set; }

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

    /// <summary>
    /// Gives queries a version in its compacted form. Views that step to it still get the change as it was made.
    /// </summary>
    public void Supersede(Partition compacted, long version) => _compacted[(compacted.Site, version)] = compacted;

    public Partition? FindPartition(int site, long version) =>
        _compacted.GetValueOrDefault((site, version)) ?? Find(site, version)?.After;

    public long VersionAfter(int site, long version) => _leaps.GetValueOrDefault((site, version), version + 1);

    public SiteDelta? Find(int site, long version) => _versions.GetValueOrDefault((site, version));

    /// <summary>Lets go of a site's versions below one. Workers that have them keep them.</summary>
    public void Retire(int site, long below)
    {
        foreach (var (key, _) in _versions)
        {
            if (key.Site == site && key.Version < below) _versions.TryRemove(key, out _);
            if (key == (site, below)) PublishAlone(FindPartition(site, below)!, below);
        }
        foreach (var (key, _) in _compacted)
        {
            if (key.Site == site && key.Version <= below) _compacted.TryRemove(key, out _);
        }
        foreach (var (key, _) in _leaps)
        {
            if (key.Site == site && key.From < below) _leaps.TryRemove(key, out _);
        }
    }

    /// <exception cref="ProblemException">A site does not have that version.</exception>
    public SiteDelta[] DeltasAt(int[] sites, long version) =>
        Array.ConvertAll(sites, site => Find(site, version) ?? throw Lacking(site, version));

    /// <exception cref="ProblemException">A site does not have that version.</exception>
    public Partition[] PartitionsAt(int[] sites, long version) =>
        Array.ConvertAll(sites, site => FindPartition(site, version) ?? throw Lacking(site, version));

    private static ProblemException Lacking(int site, long version) =>
        ProblemException.Unavailable($"site {site} does not have version {version}");
}
