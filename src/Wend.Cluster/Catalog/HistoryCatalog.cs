using System.Runtime.CompilerServices;
using System.Text;
using Wend.Client;
using Wend.Cluster.Commits;
using Wend.Cluster.Journal.History;
using Wend.Cluster.Journal.Segments;
using Wend.Cluster.Messages;
using Wend.Cluster.Reading.Past;
using Wend.Formats;
using Wend.Graph;
using Wend.Local;

namespace Wend.Cluster.Catalog;

/// <summary>Lists the commits of a history, and lists and fetches the sources of its versions.</summary>
internal sealed class HistoryCatalog(HistoryArchive archive, SourceCatalog present, SiteLayout layout, SegmentCache? cache)
{
    private const int CommitsPerPage = 256;

    /// <summary>The entries of the log, a page at a time. Each page comes with the latest version.</summary>
    public async IAsyncEnumerable<(long Version, List<LogEntry> Entries)> LogAsync(
        string? source, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var history = await archive.OpenAsync(cancellation).ConfigureAwait(false);
        var tables = history.Tables;
        List<PastChange> ChangesBetween(long after, long upTo) => source is null
            ? tables.ChangesBetween(after, upTo)
            : tables.ChangesOf(source, upTo).FindAll(change => change.Commit.Version > after);

        if (source is not null && ChangesBetween(-1, history.Latest) is []) throw Problems.NoSuchSource(source);
        for (var upTo = history.Latest; upTo > history.Oldest;)
        {
            var commits = source is null ? tables.CommitsBefore(upTo + 1, CommitsPerPage) : [];
            commits.RemoveAll(commit => commit.Version <= history.Oldest);
            var after = commits is [.., var last] ? last.Version - 1 : history.Oldest;
            var changes = ChangesBetween(after, upTo).ToLookup(change => change.Commit);
            await archive.ConfirmAsync(history, after, cancellation).ConfigureAwait(false);

            var listed = source is null ? commits : changes.Select(commit => commit.Key).Reverse();
            yield return (history.Latest, [.. listed.Select(commit => EntryOf(commit, changes[commit]))]);
            upTo = after;
        }

        // Before the first commit there was nothing, and so there is nothing to show.
        var first = InEffect(ChangesBetween(-1, history.Oldest)).SelectMany(changes => changes).ToList();
        var shows = source is null ? history.Oldest > 0 : first is not [];
        var oldest = tables.CommitUpTo(history.Oldest);
        await archive.ConfirmAsync(history, history.Oldest, cancellation).ConfigureAwait(false);
        yield return (history.Latest, shows ? [EntryOf(oldest!, first) with { Oldest = true }] : []);
    }

    public async Task<(long Version, List<SourceInfo> Sources)> ListAsync(
        VersionOrTime at, string prefix, CancellationToken cancellation)
    {
        var history = await archive.OpenAsync(cancellation).ConfigureAwait(false);
        var version = history.VersionAt(at);
        var changes = history.Tables.ChangesBetween(-1, version)
            .Where(change => change.Head.Name.StartsWith(prefix, StringComparison.Ordinal));
        await archive.ConfirmAsync(history, version, cancellation).ConfigureAwait(false);
        var sources = InEffect(changes).Select(InfoOf).OrderBy(source => Encoding.UTF8.GetBytes(source.Name), Utf8Text.Order);
        return (version, [.. sources]);
    }

    public async Task GetAsync(
        VersionOrTime at, string name, Func<SourceInfo, Stream> destination, CancellationToken cancellation)
    {
        var history = await archive.OpenAsync(cancellation).ConfigureAwait(false);
        var version = history.VersionAt(at);
        var changes = PastChange.InEffect(history.Tables.ChangesOf(name, version));
        await archive.ConfirmAsync(history, version, cancellation).ConfigureAwait(false);
        var source = changes is [] ? throw Problems.NoSuchSource(name) : InfoOf(changes);
        if (FormatNames.Parse(source.Format).IsGraph())
        {
            // Its patches are applied as a query would have them applied.
            var empty = PastPartitions.Nothing(layout).Partitions;
            var partitions = PastPartitions.Make(history.Tables, empty, [(name, changes)], cache!);
            int[] sites = [.. Enumerable.Range(0, layout.SiteCount)];
            var team = DirectRun.TeamOf([new CatalogWorker(partitions)], layout, [sites], cancellation);
            var content = SourceCatalog.ContentAsync(new CatalogReader(team, new ReadPoint(version, [], [])), name);
            await present.CopyAsync(content, _ => destination(source), cancellation).ConfigureAwait(false);
            return;
        }
        var output = destination(source);
        foreach (var bytes in history.Tables.OriginalOf(changes[0]))
        {
            await output.WriteAsync(bytes, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>For each source that is there after some changes, those that make it.</summary>
    private static IEnumerable<List<PastChange>> InEffect(IEnumerable<PastChange> changes) =>
        changes.GroupBy(change => change.Head.Name).Select(PastChange.InEffect).Where(own => own is not []);

    private static SourceInfo InfoOf(List<PastChange> inEffect) =>
        new(inEffect[0].Head.Name, inEffect[0].Head.Format, inEffect[0].Head.Length, inEffect[^1].Commit.Version);

    private static LogEntry EntryOf(PastCommit commit, IEnumerable<PastChange> changes)
    {
        var names = changes.ToLookup(change => change.Head.Kind == PastKind.Delete, change => change.Head.Name);
        string[] NamesOf(bool areDeleted) => [.. names[areDeleted].Distinct().Order(StringComparer.Ordinal)];
        return new(commit.Version, commit.Time.Second, NamesOf(areDeleted: false), NamesOf(areDeleted: true));
    }
}
