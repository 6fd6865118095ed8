using Wend.Cluster.Journal.History;
using Wend.Cluster.Journal.Segments;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Collections;
using Wend.Graph.Segments;
using Wend.Graph.Snapshots;

namespace Wend.Cluster.Reading.Past;

/// <summary>
/// Makes the partitions of one version from those of another, by a write that nobody else sees: each source that differs between
/// the two is put as the history has it. Many documents go into mapped files, so the heap does not follow their size.
/// </summary>
internal sealed class PastPartitions : IDisposable
{
    /// <summary>For more sources than this, it is quicker to list all changes than to ask for each.</summary>
    private const int MostAskedSingly = 512;

    private const int BytesPerBatch = 4 << 20;

    /// <summary>Less than this is not worth a file.</summary>
    private const int MostLooseBytes = 8 << 20;

    private readonly Partition[] _partitions;
    private readonly ScratchSegments[] _stores;
    private readonly SegmentSeries[] _series;
    private readonly List<SourcePart>[] _loose;

    private PastPartitions(Partition[] start, SegmentCache cache)
    {
        _partitions = Array.ConvertAll(start, partition => partition.Fork());
        _stores = Array.ConvertAll(start, _ => new ScratchSegments(cache));
        _series = Array.ConvertAll(_stores, store => new SegmentSeries(store, Compaction.MostHeldBytes(start[0].Layout)));
        _loose = Array.ConvertAll(start, _ => new List<SourcePart>());
    }

    /// <summary>The version before any that a history has.</summary>
    public static (Partition[] Partitions, long Version) Nothing(SiteLayout layout) =>
        ([.. Enumerable.Range(0, layout.SiteCount).Select(site => new Partition(layout, site))], -1);

    public static Partition[] Make(
        HistoryTables tables, long version, (Partition[] Partitions, long Version) start, SegmentCache cache)
    {
        var between = tables.ChangesBetween(Math.Min(version, start.Version), Math.Max(version, start.Version));
        HashSet<string> names = [.. between.Select(change => change.Head.Name)];
        if (names.Count == 0) return start.Partitions;

        var upToVersion = start.Version < 0 ? between
            : names.Count > MostAskedSingly ? tables.ChangesBetween(-1, version)
            : names.SelectMany(name => tables.ChangesOf(name, version));
        var byName = upToVersion.ToLookup(change => change.Head.Name);
        return Make(tables, start.Partitions, names.Select(name => (name, PastChange.InEffect(byName[name]))), cache);
    }

    /// <param name="tables">Has the changes.</param>
    /// <param name="start">The partitions to go on from.</param>
    /// <param name="sources">Each with the changes that make it, which are none if it is to be absent.</param>
    /// <param name="cache">Has room for files.</param>
    public static Partition[] Make(
        HistoryTables tables, Partition[] start, IEnumerable<(string Name, List<PastChange> Changes)> sources, SegmentCache cache)
    {
        static long BytesOf((string Name, List<PastChange> Changes) source) =>
            source.Name.Length + source.Changes.Sum(change => change.Head.Length);
        IEnumerable<SourceChange> Read((string Name, List<PastChange> Changes) source) =>
            source.Changes is [] ? [new SourceChange(source.Name, null)] : source.Changes.Select(tables.Read);

        var all = sources.ToList();
        var usesFiles = cache.Folder is not null && all.Sum(BytesOf) > MostLooseBytes;
        using var making = new PastPartitions(start, cache);
        foreach (var batch in all.InBatches(BytesOf, BytesPerBatch))
        {
            var changes = Cores.Share(batch.Count, 16, some => batch[some].SelectMany(Read).ToList());
            making.Add([.. changes.SelectMany(some => some)], usesFiles);
        }
        return Array.ConvertAll(making._partitions, making.Finish);
    }

    public void Dispose() => Array.ForEach(_series, series => series.Dispose());

    private void Add(List<SourceChange> changes, bool usesFiles)
    {
        var router = new ChangeRouter(_partitions[0].Layout, changes);
        var routed = router.Route(Array.ConvertAll(_partitions, partition => partition.Intern(router.Names[partition.Site])));
        Cores.Share(routed.Length, usesFiles ? 1 : int.MaxValue, sites =>
        {
            for (var site = sites.Start.Value; site < sites.End.Value; site++)
            {
                var byFitness = routed[site].Parts.ToLookup(part => usesFiles && DocumentSegmentWriter.Takes(part));
                _series[site].Add([.. byFitness[true]], replaces: true);
                _loose[site].AddRange(byFitness[false]);
            }
            return true;
        });
    }

    // With no version given, each source keeps the one in its entry.
    private Partition Finish(Partition partition)
    {
        var site = partition.Site;
        foreach (var segment in _series[site].Finish()) partition = partition.Apply(_stores[site].Open(segment), version: 0);
        return partition.Apply(_loose[site].Select(part => (part, 0L)));
    }
}
