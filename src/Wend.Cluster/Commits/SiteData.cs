using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Journal.Segments;
using Wend.Cluster.Stored;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Segments;
using Wend.Graph.Snapshots;

namespace Wend.Cluster.Commits;

/// <summary>
/// A site's latest partition: how it is made from the journal, how commits change it, and how each version is published.
/// </summary>
internal sealed class SiteData
{
    private readonly SiteSetting _setting;
    private readonly int _site;

    /// <summary>Makes the versions from the floor on.</summary>
    public SiteData(SiteSetting setting, int site, SiteHistory history, long floor)
    {
        (_setting, _site, Debt) = (setting, site, new SnapshotDebt(setting.Layout));
        Latest = history.Snapshot?.Root is { } root
            ? SnapshotRoot.Open(Segments.Open(root.ToName()), Segments, setting.Layout, site)
            : new Partition(setting.Layout, site);

        var snapshot = history.Snapshot?.Content is { } pieces ? Decode(pieces, transaction: 0) : new SiteChange([], []);
        Debt.HasFormat1 |= history.Snapshot?.Content is not null;
        SnapshotBlobs =
        [
            .. history.Snapshot?.Blobs ?? [],
            .. snapshot.Parts.Select(part => part.Entry?.Original.Blob).Append(history.Snapshot?.Content?.Blob).OfType<string>(),
        ];

        var early = history.Commits.Where(done => done.Commit.Version <= floor);
        ApplyTogether(early.Select(done => (ChangeOf(done.Commit, done.Change), done.Commit.Version)).Prepend((snapshot, 0)));
        setting.Published.PublishAlone(Latest, floor);
        foreach (var (commit, change) in history.Commits.Where(done => done.Commit.Version > floor)) Apply(commit, change);

        // What is still in doubt may yet commit, so its ids are not free.
        foreach (var change in history.InDoubt.Values) change.Decoded ??= Decode(change.Stored.Change, change.Stored.Transaction);
        Latest.SourceNames.ReuseGaps();
        Latest.NodeNames.ReuseGaps();
    }

    public Partition Latest { get; private set; }

    public SnapshotDebt Debt { get; }

    public HandedOutIds HandedOut { get; } = new();

    /// <summary>The keys of all that the journal's snapshot needs.</summary>
    public HashSet<string> SnapshotBlobs { get; private set; }

    private SiteSegments Segments => _setting.Segments!.For(_site);

    public IdBatch Intern(NameBatch names, long transaction)
    {
        var ids = Latest.Intern(names);
        if (_setting.Segments is not null) NoteHandedOut(new NamedIds(names, ids), transaction);
        return ids;
    }

    /// <summary>Brings a write's segments to this process's disk, so that a lack of room refuses it before it commits.</summary>
    public void Fetch(IEnumerable<SegmentName> segments)
    {
        foreach (var segment in segments) Segments.Fetch(segment);
    }

    public void Apply(Commit commit, PreparedChange? prepared)
    {
        var (before, change) = (Latest, ChangeOf(commit, prepared));
        var delta =
            Apply(change.Segments, [.. change.Parts.Select(part => (part, commit.Version))], commit.Version, commitCount: 1);
        if (commit.Skipped > 0) _setting.Published.PublishLeap(before, commit.Previous(), commit.Version);
        _setting.Published.Publish(delta, commit.Version);
    }

    /// <summary>Goes on from a snapshot that the journal now points to.</summary>
    /// <param name="compaction">What was written.</param>
    /// <param name="snapshot">As it was journalled.</param>
    /// <param name="latestVersion">That of <see cref="Latest"/>.</param>
    public void Adopt(Compaction compaction, SiteSnapshot snapshot, long latestVersion)
    {
        var published = _setting.Published;
        HashSet<int> changed = [];
        for (var version = snapshot.Version; version < latestVersion;)
        {
            version = published.VersionAfter(_site, version);
            changed.UnionWith(published.DeltasAt([_site], version)[0].Sources);
        }
        Latest = compaction.Adopt(Latest, changed, HandedOut.All);
        SnapshotBlobs = [.. snapshot.Blobs];
        published.Supersede(Latest, latestVersion);
    }

    /// <summary>The parts between two segments are applied as one, so that their edges are packed once.</summary>
    private void ApplyTogether(IEnumerable<(SiteChange Change, long Version)> changes)
    {
        List<(SourcePart, long)> waiting = [];
        var commitCount = 0;
        foreach (var (change, version) in changes)
        {
            if (change.Segments.Count > 0)
            {
                Apply([], waiting, version, commitCount: 0);
                Apply(change.Segments, [], version, commitCount: 0);
                waiting = [];
            }
            waiting.AddRange(change.Parts.Select(part => (part, version)));
            commitCount++;
        }
        Apply([], waiting, version: 0, commitCount);
    }

    private SiteDelta Apply(
        IReadOnlyList<SegmentName> segments, List<(SourcePart Part, long Version)> parts, long version, int commitCount)
    {
        var before = Latest;
        foreach (var segment in segments) Latest = Latest.Apply(Segments.Open(segment), version);
        DocumentSegment[] added = segments.Count == 0 ? [] : [.. Latest.DocumentSegments.TakeLast(segments.Count)];
        Latest = Latest.Apply(parts);

        var loose = parts.ConvertAll(change => change.Part);
        var delta = new SiteDelta(before, Latest, loose, added);
        if (_setting.Segments is not null) Debt.Add(delta, loose, segments.Count, commitCount);
        return delta;
    }

    /// <summary>A site with no part in a commit still drops what it held of the replaced sources.</summary>
    private SiteChange ChangeOf(Commit commit, PreparedChange? prepared)
    {
        if (prepared is null)
        {
            var replaced = commit.Replaced.Select(source => new SourcePart(source));
            return new([], [.. replaced, .. commit.Edited.Select(source => new SourcePart(source, ChangeKind.AddEdges))]);
        }
        var change = prepared.Decoded ?? Decode(prepared.Stored.Change, commit.Transaction);
        prepared.Decoded = null;
        return change;
    }

    private SiteChange Decode(PayloadRecord stored, long transaction)
    {
        var blobs = _setting.Segments?.Blobs;
        var change = PieceReader.Read(new PayloadReader(blobs, stored.ToPayload()), part =>
        {
            Format1.AddEmptyArrays(part.Document!, part.Entry!, blobs);
            Debt.HasFormat1 = true;
        });
        foreach (var names in change.Names)
        {
            Latest.Assign(names);
            NoteHandedOut(names, transaction);
        }
        return change with { Names = [] };
    }

    private void NoteHandedOut(NamedIds named, long transaction)
    {
        HandedOut.Add(transaction, named.Ids);
        Debt.AddNames(named.Names);
    }
}
