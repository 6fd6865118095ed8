using System.Diagnostics.Metrics;
using Microsoft.Extensions.Hosting;
using Wend.Client;
using Wend.Cluster;
using Wend.Cluster.Journal;
using Wend.Graph;

namespace Wend.Server;

/// <summary>
/// Gauges of the database's state, which is asked for when they are collected. What cannot be learned in time has no value, and
/// never an old one.
/// </summary>
internal sealed class StateGauges(Database database) : IHostedService, IDisposable
{
    public const string MeterName = "Wend.State";

    private static readonly TimeSpan SampleTime = TimeSpan.FromSeconds(2);

    private readonly Meter _meter = new(MeterName);
    private readonly Lock _gate = new();
    private readonly HashSet<string> _served = [];
    private Sample? _sample;

    private sealed record Sample(ClusterInfo? Cluster, List<ViewInfo>? Views, DiskUse? Disk);

    public Task StartAsync(CancellationToken cancellationToken)
    {
        Add("wend.sources", null, "Sources in the database", now => One(now.Cluster?.Sites.Sum(site => site.Sources)));
        Add("wend.disk.used", "By", "What the database takes on disk", now => One(now.Disk?.Used));
        Add("wend.disk.free", "By", "What is left on the disk of a database in a folder", now => One(now.Disk?.Free));
        Add("wend.sites", null, "Sites that each member holds", now =>
            (now.Cluster?.Sites ?? []).CountBy(site => site.Member).Select(held => Tagged(held.Value, "member", held.Key)));
        Add("wend.site.memory", "By", "An estimate of each site's memory", now => OfSites(now, site => site.Bytes));
        Add("wend.site.lag", null, "Versions that each site has yet to apply", now => OfSites(now, site => site.Lag));
        Add("wend.view.lag", null, "Versions by which each view is behind", now => OfViews(now, view => view.Lag));
        Add("wend.view.memory", "By", "An estimate of each view's memory", now => OfViews(now, view => view.Memory));
        Add("wend.view.failed", null, "1 for a view that has failed", now => OfViews(now, view => view.Failure is null ? 0 : 1));
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => _meter.Dispose();

    private static Measurement<long>[] One(long? value) => value is { } known ? [new(known)] : [];

    private static Measurement<long> Tagged(long value, string tag, object name) =>
        new(value, KeyValuePair.Create<string, object?>(tag, name));

    private static IEnumerable<Measurement<long>> OfSites(Sample now, Func<SiteInfo, long> measure) =>
        (now.Cluster?.Sites ?? []).Select(site => Tagged(measure(site), "site", site.Site));

    private static IEnumerable<Measurement<long>> OfViews(Sample now, Func<ViewInfo, long> measure) =>
        (now.Views ?? []).Select(view => Tagged(measure(view), "view", view.Name));

    private static async Task<T?> OrNothingAsync<T>(Func<Task<T>> ask, CancellationToken stop)
        where T : class?
    {
        try
        {
            return await Task.Run(ask, stop).WaitAsync(stop);
        }
        catch (Exception error) when (error is WendException or ProblemException or OperationCanceledException)
        {
            return null;
        }
    }

    private void Add(string name, string? unit, string description, Func<Sample, IEnumerable<Measurement<long>>> read) =>
        _meter.CreateObservableGauge(name, () => read(SampleFor(name)), unit, description);

    // A collection reads each gauge once, so a gauge that asks again has begun the next collection.
    private Sample SampleFor(string gauge)
    {
        lock (_gate)
        {
            if (_sample is not null && _served.Add(gauge)) return _sample;
            _served.Clear();
            _served.Add(gauge);
            return _sample = SampleAsync().GetAwaiter().GetResult();
        }
    }

    private async Task<Sample> SampleAsync()
    {
        using var limit = new CancellationTokenSource(SampleTime);
        var stop = limit.Token;
        var cluster = OrNothingAsync(() => database.DescribeAsync(stop), stop);
        var views = OrNothingAsync(async () => (await database.ViewsAsync(stop)).Views, stop);
        var disk = OrNothingAsync(() => Task.FromResult(database.MeasureDisk()), stop);
        return new Sample(await cluster, await views, await disk);
    }
}
