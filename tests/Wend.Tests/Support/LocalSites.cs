using System.Text;
using System.Text.Json;
using Wend.Engine.Runtime;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Changes;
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
        var before = Partitions.ToArray();
        for (var site = 0; site < siteCount; site++)
        {
            Partitions[site] = before[site].Apply(parts[site].Parts.Select(part => (part, 1L)));
        }
        LastDeltas = [.. before.Select((old, site) => new SiteDelta(old, Partitions[site], parts[site].Parts))];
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

    private SourceChange Read(string name, byte[] bytes)
    {
        var (format, content) = SourceReader.Read(new MemoryStream(bytes), new SourceOrigin(name), Options, Warnings.Add);
        return new(name, content, new SourceEntry(FormatNames.NameOf(format), 0) { Program = (content as ProgramText)?.Text });
    }
}
