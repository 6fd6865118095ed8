using System.Text;
using Wend.Graph.Documents;
using static Wend.Graph.History.DocumentAnnals;

namespace Wend.Graph.History;

internal enum Happening
{
    Added,
    Removed,
    Changed,
    Created,
    Deleted,
}

/// <summary>Something that happened to an edge, or to a node itself.</summary>
/// <param name="Time">When.</param>
/// <param name="Node">The edge's end, or that node.</param>
/// <param name="Label">The edge's.</param>
/// <param name="Old">For a change, the text before it.</param>
internal readonly record struct Annotation(CommitTime Time, NodeId Node, Label Label, string? Old = null);

/// <summary>
/// All that has happened up to one version, by the ids of a fork of its partitions. What was removed is reached in a former
/// edition of its document, which that fork holds under an id of its own, and does not list.
/// </summary>
internal sealed class Annals
{
    private readonly Partition[] _partitions;
    private readonly GraphAnnals _graph;
    private readonly Dictionary<int, (DocumentAnnals Annals, Edition Edition)> _bySource = [];
    private readonly Dictionary<Edition, int> _sourcesOfFormer = new(ReferenceEqualityComparer.Instance);
    private readonly List<(string Name, NodeId Node)> _gone = [];

    /// <param name="version">All its partitions.</param>
    /// <param name="documents">By name.</param>
    /// <param name="replayGraph">Gives the graph's commits to its annals.</param>
    public Annals(Partition[] version, IReadOnlyDictionary<string, DocumentAnnals> documents, Action<GraphAnnals> replayGraph)
    {
        _partitions = Array.ConvertAll(version, partition => partition.Fork() with { Annals = this });
        replayGraph(_graph = new GraphAnnals(name => IdOf(name, partition => partition.NodeNames)));
        foreach (var node in _graph.GoneNodes)
        {
            _gone.Add((_partitions[Layout.SiteOf(node)].NodeNames.TextOf(Layout.SlotOf(node)), NodeId.OfGraph(node)));
        }

        var unlisted = Array.ConvertAll(version, _ => new Dictionary<int, Location>());
        foreach (var (name, annals) in documents)
        {
            foreach (var edition in annals.Former) AddFormer(Encoding.UTF8.GetBytes(name), annals, edition, unlisted);
            if (annals.Present is { } present) _bySource[IdOfSource(name)] = (annals, present);
            else if (annals.Former is [.., var last]) _gone.Add((name, NodeId.InDocument(_sourcesOfFormer[last], 0)));
        }
        _partitions = Array.ConvertAll(
            _partitions, partition => partition with { Documents = partition.Documents.WithUnlisted(unlisted[partition.Site]) });
        Gone = _gone.ToLookup(gone => gone.Name, gone => gone.Node);
    }

    public Partition[] Partitions => _partitions;

    /// <summary>By name, the documents and graph nodes that there were, and that there no longer are.</summary>
    public ILookup<string, NodeId> Gone { get; }

    private SiteLayout Layout => _partitions[0].Layout;

    /// <summary>What has happened at a known time to a node, or to the edges that leave it.</summary>
    public IEnumerable<Annotation> Of(NodeId node, Happening what)
    {
        if (node.IsGraphNode) return _graph.Of(node.Index, what);
        if (!_bySource.TryGetValue(node.Source, out var known)) return [];

        var document = _partitions[Layout.SiteOf(node.Source)].DocumentOf(node.Source)!.Content;
        return
            from found in known.Annals.EventsAt(what, known.Edition, document, node.Index)
            where found.Time.IsKnown
            let content = found.Edition.Content ?? document
            let source = _sourcesOfFormer.GetValueOrDefault(found.Edition, node.Source)
            let end = NodeId.InDocument(source, content.References.GetValueOrDefault(found.Node, found.Node))
            select new Annotation(found.Time, end, content.LabelOf(found.Node), found.Old);
    }

    private int IdOfSource(string name) => IdOf(Encoding.UTF8.GetBytes(name), partition => partition.SourceNames);

    private int IdOf(ReadOnlySpan<byte> name, Func<Partition, NameTable> tableOf)
    {
        var site = Layout.SiteOfName(name);
        return Layout.IdOf(site, tableOf(_partitions[site]).Intern(name));
    }

    private void AddFormer(byte[] name, DocumentAnnals annals, Edition edition, Dictionary<int, Location>[] unlisted)
    {
        var (document, home) = (edition.Content!, _partitions[Layout.SiteOfName(name)]);
        var slot = home.SourceNames.AddUnlisted(name);
        var source = Layout.IdOf(home.Site, slot);
        var targets = Array.ConvertAll(document.LinkTargets, IdOfSource);
        unlisted[home.Site][slot] = new(new StoredDocument(source, document, home.Labels.InternAll(document.Labels), targets));
        (_bySource[source], _sourcesOfFormer[edition]) = ((annals, edition), source);
    }
}
