using System.Collections.Immutable;
using Wend.Graph.Changes;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Edges;

namespace Wend.Graph;

/// <summary>
/// One site's share of the graph at one version. Any thread may read it. Later versions share what did not change,
/// including the name and label tables, which grow: a name with an id need not exist in this version.
/// </summary>
internal sealed record Partition(SiteLayout Layout, int Site)
{
    private const int EdgeBlockLength = 4096;

    public NameTable SourceNames { get; private init; } = new();

    public NameTable NodeNames { get; private init; } = new();

    public LabelTable Labels { get; private init; } = new();

    /// <summary>By slot.</summary>
    public PagedList<StoredDocument> Documents { get; private init; } = PagedList<StoredDocument>.Empty;

    public InboundLinks Inbound { get; private init; } = InboundLinks.Empty;

    /// <summary>The edges that leave this site's graph nodes.</summary>
    public EdgeStore Outgoing { get; private init; } = EdgeStore.Empty;

    /// <summary>The edges that enter this site's graph nodes.</summary>
    public EdgeStore Incoming { get; private init; } = EdgeStore.Empty;

    /// <summary>Greater than the id of every graph node that an edge here touches, on whichever site.</summary>
    public int NodeIdBound { get; private init; }

    private ImmutableHashSet<int> EdgeHolders { get; init; } = [];

    public StoredDocument? DocumentOf(int source) => Documents[Layout.SlotOf(source)];

    public string NameOf(int source) => SourceNames.TextOf(Layout.SlotOf(source));

    public StoredDocument? FindDocument(ReadOnlySpan<byte> name) => SourceNames.Find(name) is >= 0 and var slot ? Documents[slot] : null;

    /// <summary>A graph node exists while an edge touches it.</summary>
    public bool HasGraphNode(int slot) => Outgoing.HasEdges(slot) || Incoming.HasEdges(slot);

    public EdgeStore EdgesGoing(bool backward) => backward ? Incoming : Outgoing;

    /// <summary>Gives ids to names. Like <see cref="Apply"/>, it is for the one thread that owns the site.</summary>
    public IdBatch Intern(NameBatch names) => new(Intern(names.Sources, SourceNames), Intern(names.Nodes, NodeNames));

    /// <summary>The next version. Of several parts for one source, the last counts.</summary>
    public Partition Apply(IEnumerable<SourcePart> changes)
    {
        Dictionary<int, SourcePart> last = [];
        foreach (var part in changes) last[part.Source] = part;
        SourcePart[] parts = [.. last.Values];

        var documents = parts.Where(part => Layout.SiteOf(part.Source) == Site).ToDictionary(part => Layout.SlotOf(part.Source), Store);
        var next = this with
        {
            Documents = Documents.With(documents),
            Inbound = Inbound.Replace(parts.Select(part => (part.Source, part.Links))),
        };
        return next.ReplaceEdges([.. last.Keys.Where(EdgeHolders.Contains)], [.. parts.Where(part => part.Edges.Count > 0)]);
    }

    private int[] Intern(NameTable names, NameTable table)
    {
        var ids = new int[names.Count];
        for (var number = 0; number < ids.Length; number++) ids[number] = Layout.IdOf(Site, table.Intern(names[number]));
        return ids;
    }

    private StoredDocument? Store(SourcePart part) =>
        part.Document is { } document ? new(part.Source, document, Labels.InternAll(document.Labels), part.TargetIds) : null;

    private Partition ReplaceEdges(HashSet<int> dropped, SourcePart[] added)
    {
        if (dropped.Count == 0 && added.Length == 0) return this;

        var labels = Array.ConvertAll(added, part => Labels.InternAll(part.Labels));
        var bound = NodeIdBound;
        foreach (var run in added.SelectMany(part => part.Edges))
        {
            foreach (var edge in run.Span) bound = Math.Max(bound, Math.Max(edge.Source, edge.Target) + 1);
        }
        return this with
        {
            Outgoing = Outgoing.Replace(dropped, OwnEnds(added, labels, backward: false), NodeNames.Count, Labels.Count),
            Incoming = Incoming.Replace(dropped, OwnEnds(added, labels, backward: true), NodeNames.Count, Labels.Count),
            EdgeHolders = EdgeHolders.Except(dropped).Union(added.Select(part => part.Source)),
            NodeIdBound = bound,
        };
    }

    /// <summary>The parts' edges that start on this site when followed in one direction, in blocks that share a buffer.</summary>
    private IEnumerable<ReadOnlyMemory<HeldEdge>> OwnEnds(SourcePart[] parts, int[][] labels, bool backward)
    {
        var buffer = new HeldEdge[EdgeBlockLength];
        foreach (var (part, siteLabels) in parts.Zip(labels))
        {
            foreach (var run in part.Edges)
            {
                for (var start = 0; start < run.Length; start += EdgeBlockLength)
                {
                    var count = 0;
                    foreach (var (source, label, target) in run.Span.Slice(start, Math.Min(EdgeBlockLength, run.Length - start)))
                    {
                        var (near, far) = backward ? (target, source) : (source, target);
                        if (Layout.SiteOf(near) == Site) buffer[count++] = new(Layout.SlotOf(near), siteLabels[label], far, part.Source);
                    }
                    yield return buffer.AsMemory(0, count);
                }
            }
        }
    }
}
