using System.Text;
using System.Text.Json;
using Wend.Engine.Runtime;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Segments;
using Wend.Graph.Snapshots;
using Wend.Local;

namespace Wend.Tests.Support;

internal sealed record Answer(JsonElement[] Rows, QueryOutcome Outcome)
{
    public string[] Nodes => [.. Rows.Select(row => row.Text("node")!)];

    public string[] Lines => [.. Rows.Select(row => row.GetRawText())];

    /// <summary>Each row's value as JSON, or its node if it has none.</summary>
    public string[] Values =>
        [.. Rows.Select(row => row.TryGetProperty("value", out var value) ? value.ToString() : row.Text("node")!)];
}

/// <summary>The real partitions, workers and coordinator, driven on one thread with no actors.</summary>
internal sealed class LocalSites(int siteCount = 3)
{
    // Tests copy partitions from one to another, and a version must tell two documents apart.
    private static long _lastVersion;

    private int _writeCount;

    public enum Way
    {
        Loose,
        InSegment,
        Compacted,
    }

    /// <summary>How writes are held, in turn. So any test of several writes meets all the ways, and their mixtures.</summary>
    public Way[] Ways { get; init; } = [Way.Loose, Way.InSegment, Way.Loose, Way.Compacted, Way.InSegment, Way.InSegment,
        Way.Loose];

    public MemorySegments Segments { get; } = new();

    public SiteLayout Layout { get; } = new(siteCount);

    public Partition[] Partitions { get; init; } =
        [.. Enumerable.Range(0, siteCount).Select(site => new Partition(new SiteLayout(siteCount), site))];

    public ReadOptions Options { get; init; } = ReadOptions.Default;

    public SiteDelta[] LastDeltas { get; private set; } = [];

    public List<string> Warnings { get; } = [];

    public static LocalSites With(params (string Name, string? Text)[] sources) => new LocalSites().Put(sources);

    /// <summary>Adds or replaces sources, or with no text removes them.</summary>
    public LocalSites Put(params IEnumerable<(string Name, string? Text)> sources) =>
        Apply(
            sources.Select(source => source.Text is null
                ? new SourceChange(source.Name, null)
                : Read(source.Name, Encoding.UTF8.GetBytes(source.Text))));

    public LocalSites Put(string name, byte[] bytes) => Apply([Read(name, bytes)]);

    public LocalSites Apply(IEnumerable<SourceChange> changes)
    {
        var router = new ChangeRouter(Layout, [.. changes]);
        var parts = router.Route([.. Partitions.Select(partition => partition.Intern(router.Names[partition.Site]))]);
        var (version, before) = (Interlocked.Increment(ref _lastVersion), Partitions.ToArray());
        var way = Ways[_writeCount++ % Ways.Length];
        LastDeltas = [.. before.Select(old => Apply(old, parts[old.Site].Parts, version, way))];
        foreach (var delta in LastDeltas) Partitions[delta.After.Site] = delta.After;
        if (way == Way.Compacted) Compact();
        return this;
    }

    /// <summary>A count is planned differently, so every query asked this way is also checked to count its own rows.</summary>
    public Answer Ask(string query, params string[] from)
    {
        var spec = new QuerySpec(query) { From = [.. from] };
        var answer = Ask(spec);
        Assert.Equal(answer.Rows.Length, Ask(spec with { CountOnly = true }).Outcome.RowCount);
        return answer;
    }

    public Answer Ask(QuerySpec spec, StrategyChoice? choice = null)
    {
        choice ??= StrategyChoice.For(spec.Strategy, [[.. Enumerable.Range(0, siteCount)]]);
        IWorker[] workers =
        [
            .. choice.SitesByWorker.Select(sites =>
                Programs.Compile(spec).NewWorker(Array.ConvertAll(sites, site => Partitions[site]), CancellationToken.None)),
        ];
        var team =
            new WorkerTeam(Layout, choice.SitesByWorker, (worker, request) => Task.FromResult(workers[worker].Handle(request)));
        var coordinator = Programs.Compile(spec).NewRun(team, choice, CancellationToken.None);
        JsonElement[] rows =
            [.. coordinator.RunAsync().ToBlockingEnumerable().SelectMany(page => page).Select(row => new Client.Row(row).Json)];
        return new Answer(rows, coordinator.Outcome!);
    }

    public LocalSites Compact(bool storesIndex = false)
    {
        foreach (ref var site in Partitions.AsSpan()) site = new Compaction(site, Segments, storesIndex).Adopt(site, [], []);
        return this;
    }

    private SiteDelta Apply(Partition before, IReadOnlyList<SourcePart> parts, long version, Way way)
    {
        if (way != Way.InSegment || parts.DistinctBy(part => part.Source).Count() < parts.Count)
        {
            return new SiteDelta(before, before.Apply(parts.Select(part => (part, version))), parts);
        }
        using var series = new SegmentSeries(Segments, mostHeldBytes: long.MaxValue);
        series.Add([.. parts.Where(DocumentSegmentWriter.Takes)], replaces: true);
        var after = series.Finish().Aggregate(before, (partition, name) => partition.Apply(Segments.Open(name), version));
        SourcePart[] loose = [.. parts.Where(part => !DocumentSegmentWriter.Takes(part))];
        DocumentSegment[] added = [.. after.DocumentSegments.Except(before.DocumentSegments)];
        return new SiteDelta(before, after.Apply(loose.Select(part => (part, version))), loose, added);
    }

    private SourceChange Read(string name, byte[] bytes)
    {
        var (format, content) = SourceReader.Read(new MemoryStream(bytes), new SourceOrigin(name), Options, Warnings.Add);
        return new(name, content, new SourceEntry(FormatNames.NameOf(format), 0) { Program = (content as ProgramText)?.Text });
    }
}
