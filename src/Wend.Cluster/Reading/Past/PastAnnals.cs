using Wend.Cluster.Commits;
using Wend.Cluster.Journal.History;
using Wend.Engine.Runtime;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Graph.History;

namespace Wend.Cluster.Reading.Past;

/// <summary>The <see cref="Graph.History.Annals"/> of one version, made from a history.</summary>
internal sealed class PastAnnals
{
    // By the last change of each document, so that the annals of another version can take over those that are the same.
    private readonly Dictionary<PastChange, DocumentAnnals> _documents;
    private readonly KeptHistory _history;

    /// <param name="history">It has the version.</param>
    /// <param name="version">The version.</param>
    /// <param name="partitions">All of that version.</param>
    /// <param name="other">Those of any other version of the same history, if some are at hand.</param>
    public PastAnnals(KeptHistory history, long version, Partition[] partitions, PastAnnals? other)
    {
        _history = history;
        var changes = history.Tables.ChangesBetween(-1, version);
        var known = other?.Oldest == Oldest ? other._documents : [];

        List<PastChange[]> documents =
            [.. changes.Where(change => change.IsWhole).GroupBy(change => change.Head.Name, (_, own) => own.ToArray())];
        documents.RemoveAll(own => !own.Any(PutsDocument));
        var made = Cores.Share(documents.Count, 16, some => documents[some].ConvertAll(own =>
            KeyValuePair.Create(own[^1], known.GetValueOrDefault(own[^1]) ?? AnnalsOf(own))));
        _documents = made.SelectMany(some => some).ToDictionary();

        var byName = _documents.ToDictionary(document => document.Key.Head.Name, document => document.Value);
        Annals = new Annals(partitions, byName, graph => Replay(changes, graph));
    }

    public Annals Annals { get; }

    public long Oldest => _history.Oldest;

    private static Format? FormatOf(PastChange change) =>
        change.Head.Kind == PastKind.Put ? FormatNames.Parse(change.Head.Format) : null;

    private static bool PutsGraph(PastChange change) => FormatOf(change)?.IsGraph() == true;

    private static bool PutsDocument(PastChange change) => FormatOf(change) is not (null or Format.Rules) && !PutsGraph(change);

    // What the oldest version has was there before the history began, whenever it came.
    private CommitTime TimeOf(PastCommit commit) => commit.Version > Oldest ? commit.Time : CommitTime.Unknown;

    private DocumentAnnals AnnalsOf(PastChange[] changes)
    {
        Func<Document>? ReaderOf(PastChange change) =>
            PutsDocument(change) ? () => (Document)_history.Tables.Read(change).Content! : null;

        var editions = changes.GroupBy(change => Math.Max(change.Commit.Version, Oldest), (_, same) => same.Last());
        return new([.. editions.Select(change => (TimeOf(change.Commit), ReaderOf(change)))]);
    }

    private void Replay(List<PastChange> changes, GraphAnnals graph)
    {
        HashSet<string> names = [.. changes.Where(PutsGraph).Select(change => change.Head.Name)];
        foreach (var commit in changes.Where(change => names.Contains(change.Head.Name)).GroupBy(change => change.Commit))
        {
            graph.Replay(commit.Select(_history.Tables.Read), TimeOf(commit.Key));
        }
    }
}
