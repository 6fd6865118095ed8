using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Engine.Search;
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
    private const int RowsPerPage = 32_768;
    private const int CopiesPerPage = 1024;

    /// <summary>Fewer nodes than this are not worth a second core.</summary>
    private const int LeastPart = 4096;

    private readonly List<AtomRow>[] _rows = new List<AtomRow>[plan.Atoms.Length];
    private readonly int[] _sentCounts = new int[plan.Atoms.Length];

    public long VisitCount { get; private set; }

    public WorkReply Handle(WorkRequest request) => request switch
    {
        BindAtom bind => new Counted(TryBind(bind.Atom, bind.IsSearched) is { } rows ? Keep(bind.Atom, rows) : -1),
        SetAtomRows set => new Counted(Keep(set.Atom, [.. Packing.Unpack<AtomRow>(set.Rows)])),
        NarrowAtom narrow => Narrow(narrow),
        FetchAtom fetch => NextPage(fetch.Atom),
        _ => throw new UnreachableException(),
    };

    // Going through many small documents is mostly waiting for memory, which cores can do side by side.
    private static T[] InParts<T>(int count, bool isShared, Func<Range, T> work)
    {
        var parts = isShared ? Math.Clamp(count / LeastPart, 1, Environment.ProcessorCount) : 1;
        Range PartAt(long part) => (int)(count * part / parts)..(int)(count * (part + 1) / parts);
        Task<T>[] others = [.. Enumerable.Range(1, parts - 1).Select(part => Task.Run(() => work(PartAt(part))))];
        return [work(PartAt(0)), .. Task.WhenAll(others).GetAwaiter().GetResult()];
    }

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

        var (search, isRoot) = (results.SearchAt(stage), plan.Atoms[atom].Atom.Parent is null);
        var isChain = AtomWalker.IsChain(search.Automaton);

        // From the starts, anything but a chain is better served by a search, which visits nothing twice.
        if (isRoot && (!isChain || search.Seeds is not EveryStart || view.Partitions.Any(site => site.NodeIdBound > 0)))
        {
            return null;
        }
        var origins = isRoot ? [.. view.Partitions.SelectMany(StageResults.StartsIn)] : OriginsOf(atom);
        var followsLinks = search.Automaton.Moves.Any(moves => moves.Any(move => move.Step is LinkStep));
        if (followsLinks || Array.Exists(origins, origin => origin.IsGraphNode)) return null;

        // Conditions keep state, so only a chain is shared out.
        var walkers = InParts(origins.Length, isChain, part =>
        {
            var walker = new AtomWalker(results.StepperOf(stage), keepsOrigins: !isRoot, budget);
            walker.WalkFrom(origins.AsSpan(part));
            return walker;
        });
        VisitCount += walkers.Sum(walker => walker.VisitCount);
        return [.. walkers.SelectMany(walker => walker.Rows)];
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
        var (rows, first) = (_rows[number], _sentCounts[number]);
        var count = Math.Min(rows.Count - first, atom.Wanted.HasFlag(Wanted.Copy) ? CopiesPerPage : RowsPerPage);
        var sent = _sentCounts[number] += count;
        var writers = InParts(count, isShared: true, part =>
        {
            var own = new CellWriter(new GraphView(view.Partitions), atom);
            foreach (var (origin, end) in CollectionsMarshal.AsSpan(rows)[first..][part])
            {
                own.Write(origin.Bits, end);
                budget.CheckCancelled();
                budget.CheckRoom(own.Length);
            }
            return own;
        });
        if (sent == rows.Count && atom.Wanted.HasFlag(Wanted.EdgeLabels))
        {
            var stepper = results.StepperOf(ends.Stage);
            foreach (var origin in OriginsOf(number)) writers[^1].WriteLabels(origin, stepper);
        }
        return new Fields(CellWriter.Join(writers), HasMore: sent < rows.Count);
    }
}
