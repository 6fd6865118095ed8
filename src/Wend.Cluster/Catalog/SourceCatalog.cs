using System.Diagnostics;
using System.Text;
using Wend.Client;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Messages;
using Wend.Cluster.Reading;
using Wend.Engine.Runtime;
using Wend.Formats;
using Wend.Graph;

namespace Wend.Cluster.Catalog;

/// <summary>Lists and fetches sources.</summary>
internal sealed class SourceCatalog(Reads reads, IBlobStore? blobs)
{
    public static SourceInfo InfoOf(ListedSource source) =>
        new(source.Name, source.Entry.Format, source.Entry.Length, source.Entry.Version) { Tag = source.Entry.Tag };

    /// <summary>Runs some logic on one version, at the pace at which its results are taken.</summary>
    public IAsyncEnumerable<T> ReadAsync<T>(Func<CatalogReader, IAsyncEnumerable<T>> read, CancellationToken cancellation) =>
        reads.RunAsync(JobAt, (job, team) => read(new(team, job.Point)), cancellation);

    public Task<SourcesAt> FindAsync(IEnumerable<string> names, CancellationToken cancellation) =>
        OneAsync(catalog => catalog.FindAsync(names), cancellation);

    public Task<SourcesAt> ListAsync(string prefix, CancellationToken cancellation) =>
        OneAsync(catalog => catalog.ListAsync(prefix), cancellation);

    /// <inheritdoc cref="KeptRules.Choose"/>
    public async Task<Dictionary<string, ReadRules>> RulesForAsync(string[] names, CancellationToken cancellation)
    {
        if (names is []) return [];
        if (await reads.TryTakeLocalAsync(cancellation).ConfigureAwait(false) is var (partitions, _))
        {
            return KeptRules.Choose(names, [KeptRules.Find(partitions, names)]);
        }

        async IAsyncEnumerable<Dictionary<string, ReadRules>> Ask(ReadJob job, WorkerTeam team)
        {
            yield return KeptRules.Choose(names, [.. await team.AskAllAsync(new FindRules(names))]);
        }
        return await reads.RunAsync(JobAt, Ask, cancellation).FirstAsync(cancellation).ConfigureAwait(false);
    }

    public async Task<(ReadPoint Point, PartitionSize[] Sizes)> MeasureAsync(CancellationToken cancellation)
    {
        static async IAsyncEnumerable<(ReadPoint, PartitionSize[])> Measure(ReadJob job, WorkerTeam team)
        {
            yield return (job.Point, (await team.AskAllAsync(new MeasureSites())).SelectMany(reply => reply.Sizes)
                .OrderBy(size => size.Site).ToArray());
        }
        return await reads.RunAsync(JobAt, Measure, cancellation).FirstAsync(cancellation).ConfigureAwait(false);
    }

    public IAsyncEnumerable<RowPage> VerifyAsync()
    {
        static async IAsyncEnumerable<RowPage> Verify(ReadJob job, WorkerTeam team)
        {
            var started = Stopwatch.GetTimestamp();
            var replies = await team.AskAllAsync(new VerifySegments());
            VerifiedSegment[] segments = [.. replies.SelectMany(reply => reply.Segments).OrderBy(segment => segment.Site)];
            var stats = new QueryStats(Stopwatch.GetElapsedTime(started).TotalMilliseconds, QueryStrategy.Auto, 0, 0, 0, 0);
            yield return RowPage.Of(segments);
            yield return new RowPage([], new QuerySummary(job.Point.Version, segments.Length, stats));
        }
        return reads.RunAsync(JobAt, Verify);
    }

    public Stream OpenOriginal(SourceEntry entry) => entry.OpenOriginal(blobs);

    public Task GetAsync(string name, Func<SourceInfo, Stream> destination, CancellationToken cancellation) =>
        CopyAsync(ReadAsync(catalog => ContentAsync(catalog, name), cancellation), destination, cancellation);

    /// <param name="content">From <see cref="ContentAsync"/>.</param>
    /// <param name="destination">Gives the stream for it.</param>
    /// <param name="cancellation">Stops the copy.</param>
    public async Task CopyAsync(
        IAsyncEnumerable<object> content, Func<SourceInfo, Stream> destination, CancellationToken cancellation)
    {
        Stream output = Stream.Null;
        GraphWriter? graph = null;
        await foreach (var next in content.ConfigureAwait(false))
        {
            if (next is ListedSource source)
            {
                output = destination(InfoOf(source));
                graph = GraphWriter.For(FormatNames.Parse(source.Entry.Format), source.Name);
                using var original = OpenOriginal(source.Entry);
                await original.CopyToAsync(output, cancellation).ConfigureAwait(false);
                continue;
            }
            foreach (var (from, label, to) in (NamedEdge[])next)
            {
                graph!.Write(Encoding.UTF8.GetString(from.Span), label, Encoding.UTF8.GetString(to.Span));
            }
            await output.WriteAsync(Encoding.UTF8.GetBytes(graph!.TakeText()), cancellation).ConfigureAwait(false);
        }
        if (graph is null) return;
        await output.WriteAsync(Encoding.UTF8.GetBytes(graph.Finish()), cancellation).ConfigureAwait(false);
    }

    /// <summary>A source, and then its edges if it is a graph.</summary>
    public static async IAsyncEnumerable<object> ContentAsync(CatalogReader catalog, string name)
    {
        var source = (await catalog.FindAsync([name])).FirstOrDefault() ?? throw Problems.NoSuchSource(name);
        yield return source;
        if (!FormatNames.Parse(source.Entry.Format).IsGraph()) yield break;
        await foreach (var edges in catalog.EdgesOf(source)) yield return edges;
    }

    private static ReadJob JobAt(ReadPoint point) => Reads.JobOf(point, WorkerRole.Catalog);

    private async Task<SourcesAt> OneAsync(Func<CatalogReader, Task<List<ListedSource>>> read, CancellationToken cancellation)
    {
        async IAsyncEnumerable<SourcesAt> Once(CatalogReader catalog)
        {
            yield return new SourcesAt(catalog.Version, await read(catalog)) { LastLeap = catalog.LastLeap };
        }
        return await ReadAsync(Once, cancellation).FirstAsync(cancellation).ConfigureAwait(false);
    }
}

internal sealed record SourcesAt(long Version, List<ListedSource> Sources)
{
    /// <inheritdoc cref="ReadPoint.LastLeap"/>
    public long LastLeap { get; init; }

    /// <summary>Whether a source is surely as it was at a version that a client names.</summary>
    public bool IsUnchangedSince(ListedSource source, long version) =>
        version == source.Entry.Version || (version > source.Entry.Version && version >= LastLeap && version <= Version);
}
