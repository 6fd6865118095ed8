using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Paths;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>
/// A worker's share of the rows of a <c>select</c>'s atoms: those that end at it. They stay here until they are fetched.
/// </summary>
internal sealed class AtomTables(QueryPlan plan, GraphView view, StageResults results, QueryBudget budget)
{
    private const int RowsPerPage = 65_536;
    private const int CopiesPerPage = 1024;

    private readonly List<AtomRow>[] _rows = new List<AtomRow>[plan.Atoms.Length];
    private readonly int[] _sentCounts = new int[plan.Atoms.Length];
    private (List<AtomRow>? Rows, NodeId[] Ends) _lastOrigins;
    private NodeId[]? _starts;

    public long VisitCount { get; private set; }

    public WorkReply Handle(WorkRequest request) => request switch
    {
        BindAtom bind => new Counted(TryBind(bind.Atom, bind.IsSearched) is { } rows ? Keep(bind.Atom, rows) : -1),
        SetAtomRows set => new Counted(Keep(set.Atom, [.. Packing.Unpack<AtomRow>(set.Rows)])),
        NarrowAtom narrow => Narrow(narrow),
        FetchAtom fetch => NextPage(fetch.Atom),
        _ => throw new UnreachableException(),
    };

    private int Keep(int atom, List<AtomRow> rows)
    {
        _rows[atom] = rows;
        results.Provide(plan.Atoms[atom].Ends, rows.Select(row => row.End));
        return rows.Count;
    }

    private NodeId[] AllDocuments()
    {
        List<NodeId> documents = [];
        for (int slot = 0, slotCount = view.Partitions.Max(site => site.SourceNames.Count); slot < slotCount; slot++)
        {
            for (var at = 0; at < view.Partitions.Count; at++)
            {
                var site = view.Partitions[at];
                if (site.Documents[slot] is not null) documents.Add(NodeId.InDocument(view.Layout.IdOf(site.Site, slot), 0));
            }
        }
        return [.. documents];
    }

    // In order, so that documents are gone through as they lie in memory. Atoms with one parent mostly come together.
    private NodeId[] OriginsOf(int atom)
    {
        var rows = _rows[plan.Atoms.Index().First(other => other.Item.Atom == plan.Atoms[atom].Atom.Parent).Index];
        if (_lastOrigins.Rows == rows) return _lastOrigins.Ends;

        NodeId[] ends = [.. rows.Select(row => row.End)];
        MemoryMarshal.Cast<NodeId, long>(ends.AsSpan()).Sort();
        var count = 0;
        foreach (var end in ends)
        {
            if (count == 0 || end != ends[count - 1]) ends[count++] = end;
        }
        _lastOrigins = (rows, count == ends.Length ? ends : ends[..count]);
        return _lastOrigins.Ends;
    }

    private List<AtomRow>? TryBind(int atom, bool isSearched)
    {
        var stage = plan.Atoms[atom].Ends.Stage;
        if (isSearched) return [.. results.EndsOf(stage).Nodes.Select(end => new AtomRow(default, end))];

        var (search, isRoot) = (results.SearchAt(stage), plan.Atoms[atom].Atom.Parent is null);
        var isChain = AtomWalker.IsChain(search.Automaton);

        // From the starts, anything but a chain is better served by a search, which visits nothing twice.
        if (isRoot && (!isChain || search.Seeds is not EveryStart || view.Partitions.Any(site => site.NodeIdBound > 0)))
        {
            return null;
        }
        var origins = isRoot ? _starts ??= AllDocuments() : OriginsOf(atom);
        var followsLinks = search.Automaton.Moves.Any(moves => moves.Any(move => move.Step is LinkStep or DerivedStep));
        if (followsLinks || Array.Exists(origins, origin => origin.IsGraphNode)) return null;

        AtomWalker Walk(Range part)
        {
            var walker = new AtomWalker(results.StepperOf(stage), keepsOrigins: !isRoot, budget);
            walker.WalkFrom(origins.AsSpan(part));
            return walker;
        }

        // Conditions keep state, so only a chain is shared out.
        var walkers = isChain ? Cores.Share(origins.Length, Walk) : [Walk(Range.All)];
        VisitCount += walkers.Sum(walker => walker.VisitCount);
        return Cores.Concat([.. walkers.Select(walker => walker.Rows)]);
    }

    private Narrowed Narrow(NarrowAtom request)
    {
        HashSet<long> keys = [.. Packing.Unpack<long>(request.Keys)];
        long KeyOf(NodeId node) => !request.AreNodes && view.TryGetText(node, out var text)
            ? Comparisons.HashOf(new Value(NodeKind.String, Encoding.UTF8.GetString(text)))
            : node.Bits;

        Keep(request.Atom, _rows[request.Atom].FindAll(row => keys.Contains(KeyOf(row.End))));
        return new Narrowed(Packing.Pack<NodeId>([.. _rows[request.Atom].Select(row => row.Origin).Distinct()]));
    }

    private AtomPages NextPage(int number)
    {
        var (atom, ends) = plan.Atoms[number];
        var (rows, first) = (_rows[number], _sentCounts[number]);
        var count = Math.Min(rows.Count - first, atom.Wanted.HasFlag(Wanted.Copy) ? CopiesPerPage : RowsPerPage);
        var sent = _sentCounts[number] += count;
        var pages = Cores.Concat(Cores.Share(count, part =>
            new CellWriter(new GraphView(view.Partitions), atom)
                .PagesOf(CollectionsMarshal.AsSpan(rows)[first..][part], budget)));
        if (sent == rows.Count && atom.Wanted.HasFlag(Wanted.EdgeLabels))
        {
            var (stepper, writer) = (results.StepperOf(ends.Stage), new CellWriter(view, atom));
            foreach (var origin in OriginsOf(number)) writer.WriteLabels(origin, stepper);
            pages.Add(writer.TakePage());
        }
        return new AtomPages([.. pages], HasMore: sent < rows.Count);
    }
}
