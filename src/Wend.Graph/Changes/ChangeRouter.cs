using System.Text;
using Wend.Graph.Documents;
using Wend.Graph.Edges;

namespace Wend.Graph.Changes;

/// <summary>
/// Splits changes among sites in two steps: ask each site for the ids of <see cref="Names"/>, then
/// <see cref="Route"/>. Routing rewrites edge lists in place, so that a large one is never held twice.
/// </summary>
internal sealed class ChangeRouter
{
    private readonly SiteLayout _layout;

    // Until the sites answer, a name has a ticket: an id whose slot is its number in the site's name batch.
    private readonly List<(SourceChange Change, int Ticket, int[] NamedTickets)> _changes = [];
    private readonly (NameTable Sources, NameTable Nodes)[] _tickets;

    public ChangeRouter(SiteLayout layout, IEnumerable<SourceChange> changes)
    {
        static NameList All(NameTable table) => NameList.Of(table, Enumerable.Range(0, table.Count));

        _layout = layout;
        _tickets = [.. Enumerable.Range(0, layout.SiteCount).Select(_ => (new NameTable(), new NameTable()))];
        foreach (var change in changes)
        {
            int[] named = change.Content switch
            {
                Document document => Array.ConvertAll(document.LinkTargets, SourceTicket),
                EdgeList list => [.. Enumerable.Range(0, list.Nodes.Count).Select(node => NodeTicket(list.Nodes[node]))],
                _ => [],
            };
            _changes.Add((change, SourceTicket(change.Name), named));
        }
        Names = Array.ConvertAll(_tickets, site => new NameBatch(All(site.Sources), All(site.Nodes)));
        Array.Clear(_tickets);
    }

    /// <summary>By site.</summary>
    public NameBatch[] Names { get; }

    /// <summary>
    /// Each site's change. Every site gets a part for every source, since any may hold some of its old content.
    /// </summary>
    public SiteChange[] Route(IdBatch[] ids)
    {
        int SourceId(int ticket) => ids[_layout.SiteOf(ticket)].Sources[_layout.SlotOf(ticket)];
        int NodeId(int ticket) => ids[_layout.SiteOf(ticket)].Nodes[_layout.SlotOf(ticket)];

        var parts = Array.ConvertAll(ids, _ => new List<SourcePart>(_changes.Count));
        foreach (var (change, ticket, named) in _changes)
        {
            var empty = new SourcePart(SourceId(ticket), change.Kind);
            var split = change.Content switch
            {
                Document document => Split(empty, document, Array.ConvertAll(named, SourceId)),
                EdgeList list => Split(empty, list, Array.ConvertAll(named, NodeId)),
                _ => Array.ConvertAll(ids, _ => empty),
            };
            split[_layout.SiteOf(ticket)] = split[_layout.SiteOf(ticket)] with { Entry = change.Entry };
            for (var site = 0; site < parts.Length; site++) parts[site].Add(split[site]);
        }
        _changes.Clear();
        return [.. parts.Select((own, site) => new SiteChange([new NamedIds(Names[site], ids[site])], own))];
    }

    private int SourceTicket(string name)
    {
        var utf8 = Encoding.UTF8.GetBytes(name);
        var site = _layout.SiteOfName(utf8);
        return _layout.IdOf(site, _tickets[site].Sources.Intern(utf8));
    }

    private int NodeTicket(ReadOnlySpan<byte> name)
    {
        var site = _layout.SiteOfName(name);
        return _layout.IdOf(site, _tickets[site].Nodes.Intern(name));
    }

    private SourcePart[] Split(SourcePart empty, Document document, int[] targetIds)
    {
        var links = Array.ConvertAll(Names, _ => new List<InboundLink>());
        for (var number = 0; number < document.Links.Length; number++)
        {
            var (holder, target, fragment) = document.Links[number];
            links[_layout.SiteOf(targetIds[target])].Add(new InboundLink(number, holder, targetIds[target], fragment));
        }

        var parts = Array.ConvertAll(links, own => own.Count == 0 ? empty : empty with { Links = [.. own] });
        var home = _layout.SiteOf(empty.Source);
        parts[home] = parts[home] with { Document = document, TargetIds = targetIds };
        return parts;
    }

    // Each block is sorted by the pair of sites at an edge's ends, and the two sites share that run of it.
    private SourcePart[] Split(SourcePart empty, EdgeList list, int[] nodeIds)
    {
        var sites = _layout.SiteCount;
        var runs = Array.ConvertAll(Names, _ => new List<ReadOnlyMemory<Edge>>());
        Memory<Edge>[] blocks = [.. list.Blocks];
        var endsByBlock = new int[blocks.Length][];
        Edge[] Sort(int at, Edge[] scratch)
        {
            endsByBlock[at] = SortBySites(blocks[at].Span, scratch, nodeIds);
            return scratch;
        }

        if (blocks is [var only]) Sort(0, new Edge[only.Length]);
        else Parallel.For(0, blocks.Length, () => new Edge[blocks[0].Length], (at, _, scratch) => Sort(at, scratch), _ => { });
        foreach (var (block, ends) in blocks.Zip(endsByBlock))
        {
            for (int pair = 0, start = 0; pair < ends.Length; start = ends[pair++])
            {
                if (start == ends[pair]) continue;
                runs[pair / sites].Add(block[start..ends[pair]]);
                if (pair / sites != pair % sites) runs[pair % sites].Add(block[start..ends[pair]]);
            }
        }
        var labels = list.Labels.ToArray();
        return Array.ConvertAll(runs, own => own.Count == 0 ? empty : empty with { Edges = own, Labels = labels });
    }

    /// <summary>Gives the edges their ids, sorts them, and returns where the run of each pair of sites ends.</summary>
    private int[] SortBySites(Span<Edge> edges, Edge[] scratch, int[] nodeIds)
    {
        int PairOf(Edge edge) => (_layout.SiteOf(edge.Source) * _layout.SiteCount) + _layout.SiteOf(edge.Target);

        var next = new int[_layout.SiteCount * _layout.SiteCount];
        for (var at = 0; at < edges.Length; at++)
        {
            scratch[at] = new Edge(nodeIds[edges[at].Source], edges[at].Label, nodeIds[edges[at].Target]);
            next[PairOf(scratch[at])]++;
        }
        for (int pair = 0, start = 0; pair < next.Length; pair++) (next[pair], start) = (start, start + next[pair]);
        foreach (var edge in scratch.AsSpan(0, edges.Length)) edges[next[PairOf(edge)]++] = edge;
        return next;
    }
}
