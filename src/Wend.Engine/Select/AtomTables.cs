using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Engine.Search;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>
/// A worker's share of the rows of a <c>select</c>'s atoms: those that end at it. They stay here until they are fetched.
/// </summary>
internal sealed class AtomTables(QueryPlan plan, GraphView view, StageResults results, QueryBudget budget)
{
    private const int PageBytes = 1 << 20;

    private readonly List<AtomRow>[] _rows = new List<AtomRow>[plan.Atoms.Length];
    private readonly int[] _sentCounts = new int[plan.Atoms.Length];
    private readonly List<AtomWalker> _walkers = [];

    public long VisitCount => _walkers.Sum(walker => walker.VisitCount);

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

    private NodeId[] OriginsOf(int atom)
    {
        var parent = plan.Atoms.Index().First(other => other.Item.Atom == plan.Atoms[atom].Atom.Parent).Index;
        long[] ends = [.. _rows[parent].Select(row => row.End.Bits)];
        Array.Sort(ends);
        return [.. ends.Where((end, at) => at == 0 || end != ends[at - 1]).Select(end => new NodeId(end))];
    }

    private List<AtomRow>? TryBind(int atom, bool isSearched)
    {
        var stage = plan.Atoms[atom].Ends.Stage;
        if (isSearched) return [.. results.EndsOf(stage).Nodes.Select(end => new AtomRow(default, end))];

        var walker = new AtomWalker(results.StepperOf(stage), budget);
        _walkers.Add(walker);
        if (plan.Atoms[atom].Atom.Parent is not null) return walker.TryWalkFrom(OriginsOf(atom));

        // From the starts, anything but a chain is better served by a search, which visits nothing twice.
        var hasGraph = view.Partitions.Any(partition => partition.NodeIdBound > 0);
        if (hasGraph || !walker.IsChain || results.SearchAt(stage).Seeds is not EveryStart) return null;
        var rows = walker.TryWalkFrom([.. view.Partitions.SelectMany(StageResults.StartsIn)]);
        return rows?.ConvertAll(row => row with { Origin = default });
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

    private Fields NextPage(int number)
    {
        var (atom, ends) = plan.Atoms[number];
        var writer = new CellWriter(view, atom);
        var rows = CollectionsMarshal.AsSpan(_rows[number]);
        ref var sent = ref _sentCounts[number];
        for (; sent < rows.Length && writer.Length < PageBytes; sent++) writer.Write(rows[sent].Origin.Bits, rows[sent].End);
        if (sent == rows.Length && atom.Wanted.HasFlag(Wanted.EdgeLabels))
        {
            var stepper = results.StepperOf(ends.Stage);
            foreach (var origin in OriginsOf(number)) writer.WriteLabels(origin, stepper);
        }
        return new Fields(writer.ToArray(), HasMore: sent < rows.Length);
    }
}
