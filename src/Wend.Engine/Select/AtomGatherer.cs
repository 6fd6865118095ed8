using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>
/// Has the sites find a query's atoms, and fetches their rows. Where one side of a join turns out much the smaller, its keys go
/// to the sites first, so that of the other side only what can match is followed further or sent.
/// </summary>
internal sealed class AtomGatherer(
    QueryPlan plan, WorkerTeam team, QueryCoordinator paths, IReadOnlyDictionary<Atom, PackedRows> store, QueryBudget budget)
{
    /// <summary>A semijoin must be able to save this many rows for each key that it sends.</summary>
    private const int LeastGain = 4;

    private readonly Dictionary<Atom, int> _numbers = plan.Atoms.Index()
        .ToDictionary(stage => stage.Item.Atom, stage => stage.Index);
    private readonly Dictionary<Atom, long> _counts = [];
    private readonly HashSet<Atom> _fetched = [];

    public async Task GatherAsync(Selection query)
    {
        foreach (var (left, right) in query.Blocks.SelectMany(JoinsOf))
        {
            var (small, large) = await BindAsync(left) <= await BindAsync(right) ? (left, right) : (right, left);
            if (_counts[small] * LeastGain < _counts[large] && !_fetched.Contains(large)) await NarrowAsync(large, small);
        }
        foreach (var stage in plan.Atoms) await FetchAsync(stage.Atom);
    }

    // Every binding must satisfy these, so a node that cannot is in no binding, and nor is one that only such nodes hang from.
    private static IEnumerable<(Atom Left, Atom Right)> JoinsOf(Block block)
    {
        Atom? AtomOf(Term term) => term switch
        {
            VariableTerm use => AtomOf(use.Variable.Source),
            AtomTerm path when path.Origin is null || AtomOf(path.Origin.Source) is not null => path.Atom,
            _ => null,
        };
        foreach (var equality in block.Conditions.OfType<Call>().Where(call => call.Name == "="))
        {
            if (AtomOf(equality.Arguments[0]) is { } left && AtomOf(equality.Arguments[1]) is { } right)
            {
                yield return (left, right);
            }
        }
    }

    private async Task<long> BindAsync(Atom atom)
    {
        if (_counts.TryGetValue(atom, out var known)) return known;
        if (atom.Parent is not null) await BindAsync(atom.Parent);

        var number = _numbers[atom];
        var search = plan.Atoms[number].Ends.Stage;
        for (var stage = number == 0 ? 0 : plan.Atoms[number - 1].Ends.Stage + 1; stage < search; stage++)
        {
            await paths.RunStageAsync(stage);
        }

        var counts = await team.AskAllAsync(new BindAtom(number, IsSearched: false));
        if (counts.Exists(counted => counted.Count < 0))
        {
            await paths.RunStageAsync(search);
            var shares = atom.Parent is null ? null : team.Distribute(paths.PairsOf(search).All().Select(pair => new AtomRow(pair.Start, pair.End)), row => row.End);
            counts = await team.AskEachAsync<Counted>(
                worker => shares is null ? new BindAtom(number, IsSearched: true) : new SetAtomRows(number, shares[worker]));
        }
        return _counts[atom] = counts.Sum(counted => counted.Count);
    }

    private async Task NarrowAsync(Atom large, Atom small)
    {
        await FetchAsync(small);
        var hashes = Packing.Pack<long>([.. store[small].Values.Select(Comparisons.HashOf).Distinct()]);
        var left = await team.AskAllAsync(new NarrowAtom(_numbers[large], hashes, AreNodes: false));
        for (var atom = large.Parent; atom is not null && !_fetched.Contains(atom); atom = atom.Parent)
        {
            var origins = left.SelectMany(reply => Packing.Unpack<NodeId>(reply.Origins).ToArray());
            var (number, shares) = (_numbers[atom], team.Distribute(origins, node => node));
            left = await team.AskEachAsync<Narrowed>(worker => new NarrowAtom(number, shares[worker], AreNodes: true));
        }
    }

    private async Task FetchAsync(Atom atom)
    {
        var count = await BindAsync(atom);
        if (!_fetched.Add(atom)) return;
        store[atom].Reserve(count);

        for (int[] asked = [.. Enumerable.Range(0, team.Count)]; asked.Length > 0;)
        {
            var pages =
                await team.AskEachAsync<AtomPages>(worker => asked.Contains(worker) ? new FetchAtom(_numbers[atom]) : null);
            foreach (var page in pages.SelectMany(reply => reply.Pages))
            {
                budget.Charge(2L * page.Length);
                store[atom].Add(page);
            }
            asked = [.. asked.Where((_, at) => pages[at].HasMore)];
        }
        store[atom].Seal();
    }
}
