using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Edges;

namespace Wend.Graph.Changes;

/// <summary>
/// Splits changes among sites in two steps: ask each site for the ids of <see cref="Names"/>, then
/// <see cref="Route"/>. Both steps rewrite edge lists in place, so that a large one is never held twice.
/// </summary>
internal sealed class ChangeRouter
{
    private readonly SiteLayout _layout;

    // Until the sites answer, a name has a number among the write's names. Its ticket is an id whose slot is its position in its
    // site's batch.
    private readonly List<(SourceChange Change, int Source, int[] Named)> _changes = [];
    private readonly int[] _sourceTickets;
    private readonly int[] _nodeTickets;

    public ChangeRouter(SiteLayout layout, IReadOnlyList<SourceChange> changes)
    {
        _layout = layout;

        // The largest list's table takes the names of the others, so that its own are not looked up again.
        var largest = changes.Select(change => change.Content).OfType<EdgeList>().MaxBy(list => list.Nodes.Count);
        var (sources, nodes) = (new NameTable(), largest?.Nodes ?? new NameTable());
        foreach (var change in changes)
        {
            int[] named = change.Content switch
            {
                Document document => Array.ConvertAll(document.LinkTargets, sources.Intern),
                EdgeList list when list == largest => [.. Enumerable.Range(0, nodes.Count)],
                EdgeList list => [.. Enumerable.Range(0, list.Nodes.Count).Select(node => nodes.Intern(list.Nodes[node]))],
                _ => [],
            };
            _changes.Add((change, sources.Intern(change.Name), named));
        }
        Names =
            [.. Deal(sources, out _sourceTickets).Zip(Deal(nodes, out _nodeTickets), (own, ends) => new NameBatch(own, ends))];
    }

    /// <summary>By site.</summary>
    public NameBatch[] Names { get; }

    /// <summary>
    /// Each site's change. Every site gets a part for every source, since any may hold some of its old content.
    /// </summary>
    public SiteChange[] Route(IdBatch[] ids)
    {
        int SourceId(int name) => ids[_layout.SiteOf(_sourceTickets[name])].Sources[_layout.SlotOf(_sourceTickets[name])];
        int NodeId(int name) => ids[_layout.SiteOf(_nodeTickets[name])].Nodes[_layout.SlotOf(_nodeTickets[name])];

        var parts = Array.ConvertAll(ids, _ => new List<SourcePart>(_changes.Count));
        foreach (var (change, source, named) in _changes)
        {
            var empty = new SourcePart(SourceId(source), change.Kind);
            var split = change.Content switch
            {
                Document document => Split(empty, document, Array.ConvertAll(named, SourceId)),
                EdgeList list => Split(empty, list, Array.ConvertAll(named, NodeId)),
                _ => Array.ConvertAll(ids, _ => empty),
            };
            var home = _layout.SiteOf(empty.Source);
            split[home] = split[home] with { Entry = change.Entry };
            for (var site = 0; site < parts.Length; site++) parts[site].Add(split[site]);
        }
        _changes.Clear();
        return [.. parts.Select((own, site) => new SiteChange([new NamedIds(Names[site], ids[site])], own))];
    }

    /// <summary>Each site's share of some names.</summary>
    private NameList[] Deal(NameTable names, out int[] tickets)
    {
        List<int>[] shares = [.. Enumerable.Range(0, _layout.SiteCount).Select(_ => new List<int>())];
        tickets = new int[names.Count];
        for (var number = 0; number < tickets.Length; number++)
        {
            var site = _layout.SiteOfName(names[number]);
            tickets[number] = _layout.IdOf(site, shares[site].Count);
            shares[site].Add(number);
        }
        return Array.ConvertAll(shares, share => NameList.Of(names, CollectionsMarshal.AsSpan(share)));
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
        var blocks = list.Edges.ToArray();
        var endsByBlock = new int[blocks.Length][];
        Edge[] Sort(int at, Edge[] scratch)
        {
            endsByBlock[at] = SortBySites(blocks[at].Span, scratch, nodeIds);
            return scratch;
        }

        Edge[] NewScratch() => LargeArrays.Uncleared<Edge>(blocks[0].Length);
        if (blocks.Length == 1) Sort(0, NewScratch());
        else Parallel.For(0, blocks.Length, NewScratch, (at, _, scratch) => Sort(at, scratch), _ => { });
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
