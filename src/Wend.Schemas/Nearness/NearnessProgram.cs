using Wend.Engine.Lowering.Programs;
using Wend.Engine.Paths.Links;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Words;
using Wend.Languages;

namespace Wend.Schemas.Nearness;

/// <summary>
/// Lore's proximity search: the nodes that have each of some phrases nearby. <see cref="Holders"/> finds where a phrase is,
/// <see cref="Waves"/> spread from there over the <see cref="Terrain"/>, and what all the waves reach is the answer.
/// </summary>
internal sealed class NearnessProgram(QuerySpec spec)
    : PagedProgram(
        spec, "for each word, a breadth-first search from its holders in the word index, with two rounds for each step",
        "node", "score", "value", "nearest")
{
    private const int RowsPerPage = 1024;

    /// <summary>Stands behind the first step of a route. It is no vertex.</summary>
    private static readonly NodeId Nowhere = new(-1);

    private readonly NearnessQuery _query = NearnessQuery.Parse(spec);

    /// <summary>The path whose ends are the candidates. Starts without a path stand for all that lies below them.</summary>
    private readonly IQueryProgram? _candidates = spec is { Find: null, From: [] } ? null : Compiler.Compile(spec with
    {
        Text = spec.Find ?? "_*",
        Language = Language.Path,
        Witness = false,
        CountOnly = true,
        Limit = long.MaxValue,
    });

    public override IEnumerable<string> Explain() => [.. _candidates?.Explain() ?? [], .. base.Explain()];

    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation)
    {
        var path = _candidates?.NewWorker(partitions, cancellation);
        IWorker Over(Partition[] linked)
        {
            var view = new GraphView(linked);

            // A path may start at the name of a document that is absent.
            IEnumerable<NodeId> Ends() => Packing.Unpack<NodeId>(((Fields)path.Handle(new ListEnds())).Packed).ToArray()
                .Where(end => end.IsGraphNode || view.OwnerOf(end.Source)!.HasDocument(end.Source));
            return new NearnessWorker(_query, view, path is null ? null : Ends, new QueryBudget(Spec.Limits, cancellation));
        }

        return new PartsWorker(path is null ? [] : [path], LinkedWorker.ForQuery(partitions, searches: null, Over));
    }

    protected override async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(RunContext run)
    {
        await LinkedProgram.LinkAsync(run.Team, version: 0);
        await FindCandidatesAsync(run);
        var listed = await run.Team.AskAllAsync(new ListPhraseHolders());
        NodeId[][] holders =
        [
            .. _query.Phrases.Select((_, phrase) =>
                listed.SelectMany(reply => Packing.Unpack<NodeId>(reply.ByPhrase[phrase]).ToArray()).ToArray()),
        ];
        Phrase[] absent = [.. _query.Phrases.Where((_, phrase) => holders[phrase] is [])];
        var where = _query.IsByLinks ? "in no document" : "nowhere in the data";
        run.Warnings.AddRange(absent.Select(phrase => $"the word {QueryText.Quote(phrase.Text)} occurs {where}"));
        if (absent is not []) yield break;

        var keyOf = await NodeOrder.AmongAsync(holders.SelectMany(nodes => nodes), run.Team);
        foreach (var nodes in holders) Array.Sort(nodes.Select(keyOf).ToArray(), nodes);

        // The rarest phrase goes first, since the others then keep less.
        int[] phraseOfWave = [.. Enumerable.Range(0, holders.Length).OrderBy(phrase => holders[phrase].Length)];
        NodeId[][] byWave = Array.ConvertAll(phraseOfWave, phrase => holders[phrase]);
        var rows = new NearnessRows(
            [.. _query.Phrases.Select((phrase, number) => (phrase, Array.IndexOf(phraseOfWave, number)))],
            [.. byWave.SelectMany(nodes => nodes)], run.Team, Spec.Witness);

        var wanted = Spec.Limit;
        await foreach (var knownScore in SpreadAsync(byWave, run.Team))
        {
            var count = Math.Min(wanted, (await run.Team.AskAllAsync(new ReleaseRows(knownScore))).Sum(reply => reply.Count));
            wanted -= count;
            if (Spec.CountOnly)
            {
                for (; count > 0; count -= RowsPerPage) yield return new ReadOnlyMemory<byte>[Math.Min(count, RowsPerPage)];
            }
            else if (count > 0)
            {
                await foreach (var page in new MergedRows(run.Team, count).PagesAsync()) yield return await rows.WriteAsync(page);
            }
            if (wanted == 0) yield break;
        }
    }

    private static async Task<LevelCompleted?[]> StepAsync(WorkRequest<Counted> step, WorkerTeam team)
    {
        var crossings = WorkerTeam.BucketsIn(await team.RoundAsync(_ => step, []));
        return await team.RoundAsync(_ => new CompleteLevel([]), crossings);
    }

    /// <summary>
    /// After each level, gives the score up to which all rows are known. A reader that stops spares the later ones.
    /// </summary>
    private async IAsyncEnumerable<int> SpreadAsync(NodeId[][] holdersByWave, WorkerTeam team)
    {
        var starts = holdersByWave.SelectMany((holders, wave) => holders.Select(holder => (holder, wave)))
            .Select((start, number) => new Crossing(new Arrival(start.holder, (byte)start.wave, number), Nowhere));
        var shares = team.Distribute(starts, start => start.Arrival.Vertex);
        var completed = await team.RoundAsync(worker => new CompleteLevel(shares[worker]), []);
        for (var level = 0; level < _query.Within && Array.Exists(completed, reply => reply!.HasArrivals); level++)
        {
            yield return level;
            if (level > 0 && holdersByWave.Length > 1 && Spec.Limit < long.MaxValue)
            {
                await StepAsync(new PeekAtLevel(level + 1), team);
                yield return level + 1;
            }
            completed = await StepAsync(new SpreadWaves(), team);
        }
        yield return int.MaxValue;
    }

    private async Task FindCandidatesAsync(RunContext run)
    {
        if (_candidates is null) return;
        var team = run.Team.OfPart(0);
        run.InnerTeams.Add(team);
        var path = _candidates.NewRun(team, run.Choice, run.Cancellation);
        await path.RunAsync().CountAsync(run.Cancellation);
        run.Warnings.AddRange(path.Outcome!.Warnings);
    }
}
