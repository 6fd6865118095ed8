using Wend.Client;
using Wend.Cluster.Messages;
using Wend.Cluster.Reading;
using Wend.Cluster.Writing;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Cluster;

/// <summary>
/// Sources that are read once and then queried, as by a command on files. With one writer and nothing kept, it needs no commits,
/// and so no actors, whose start would be half of such a command's time.
/// </summary>
internal sealed class Workbench(DatabaseSettings settings)
{
    private readonly SiteLayout _layout = new(settings.Sites ?? SiteLayout.UsualSites);
    private Partition[] _partitions = [];

    public static ProblemException NoPast() => ProblemException.BadInput(
        "files have no earlier versions; give none, to ask a database that keeps its history, as 'wend load --git HEAD' makes");

    public async Task<WriteResult> LoadAsync(WriteBatch batch, CancellationToken cancellation)
    {
        const long Version = 1;
        try
        {
            Writes.CheckNames([.. batch.Put.Select(put => put.Name)]);
            var parser = new BatchParser(batch.Read, settings.Limits, keeper: null);
            var router = new ChangeRouter(_layout, await parser.ParseAsync(batch.Put, cancellation).ConfigureAwait(false));
            Task<T[]> AtEachSite<T>(Func<int, T> work) =>
                Task.WhenAll(Enumerable.Range(0, _layout.SiteCount).Select(site => Task.Run(() => work(site), cancellation)));

            Partition[] empty = [.. Enumerable.Range(0, _layout.SiteCount).Select(site => new Partition(_layout, site))];
            var changes = router.Route(await AtEachSite(site => empty[site].Intern(router.Names[site])).ConfigureAwait(false));
            _partitions = await AtEachSite(site => empty[site].Apply(changes[site].Parts.Select(part => (part, Version))))
                .ConfigureAwait(false);
            return parser.ResultAt(Version);
        }
        catch (ProblemException problem)
        {
            throw problem.ToPublic();
        }
    }

    public QueryResult Query(Query query) => query is { At: null, Since: null }
        ? new(QueryRunner.RunAsync(query, settings.Limits, settings.Attached, _partitions).Translated())
        : throw NoPast();
}
