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
/// Lore's proximity search: the nodes that have each of some phrases nearby. <see cref="Holders"/> finds where a phrase is, a
/// <see cref="Wave"/> spreads from there over the <see cref="Terrain"/>, and what all the waves reach is the answer.
/// </summary>
internal sealed class NearnessProgram(QuerySpec spec)
    : PagedProgram(
        spec, "for each word, a breadth-first search from its holders in the word index, with a round for each step",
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

    public override bool ReadsPast => _candidates?.ReadsPast == true;

    public override IEnumerable<string> Explain() => [.. _candidates?.Explain() ?? [], .. base.Explain()];

    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation)
    {
        var path = _candidates?.NewWorker(partitions, cancellation);
        IWorker Over(Partition[] linked)
        {
            var view = new GraphView(linked);

            // A path may start at the name of a document that is absent.
            NodeId[] Ends() => [.. Packing.Unpack<NodeId>(((Fields)path.Handle(new ListEnds())).Packed).ToArray()
                .Where(end => end.IsGraphNode || view.OwnerOf(end.Source)!.HasDocument(end.Source))];
            return new NearnessWorker(_query, view, path is null ? null : Ends, new QueryBudget(Spec.Limits, cancellation));
        }

        return new PartsWorker(path is null ? [] : [path], LinkedWorker.ForQuery(partitions, searches: null, Over));
    }

    protected override async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(RunContext run)
    {
        await LinkedProgram.LinkAsync(run.Team, version: 0);
        var listed = await run.Team.AskAllAsync(new ListPhraseHolders());
        NodeId[][] holders =
        [
            .. _query.Phrases.Select((_, phrase) =>
                listed.SelectMany(reply => Packing.Unpack<NodeId>(reply.ByPhrase[phrase]).ToArray()).ToArray()),
        ];
        Phrase[] absent = [.. _query.Phrases.Where((_, phrase) => holders[phrase] is [])];
        run.Warnings.AddRange(absent.Select(phrase => $"the word {QueryText.Quote(phrase.Text)} occurs nowhere in the data"));
        if (absent is not []) yield break;

        await FindCandidatesAsync(run);
        await SortAsync(holders, run.Team);

        // The rarest goes first, since the others then keep less.
        foreach (var (phrase, starts) in holders.Index().OrderBy(phrase => phrase.Item.Length))
        {
            await SpreadAsync(phrase, starts, run.Team);
        }

        var rows = new NearnessRows(_query, holders, run.Team, Spec.Witness);
        await foreach (var packed in new MergedRows(run.Team, Spec.Limit).PagesAsync())
        {
            // Rows that are only counted need not be written.
            foreach (var page in packed.Chunk(RowsPerPage)) yield return Spec.CountOnly ? page : await rows.WriteAsync(page);
        }
    }

    private static async Task SortAsync(NodeId[][] holders, WorkerTeam team)
    {
        var places = holders.SelectMany(nodes => nodes).Select(NearnessRows.PlaceOf);
        var names = await NodeDescriptions.FetchAsync(team, places, Description.Name);
        var ranks = names.OrderBy(name => NearnessRows.SortKeyOf(name.Key, name.Value.First.Span), Utf8Text.Order).Index()
            .ToDictionary(name => name.Item.Key, name => (long)name.Index << 32);
        foreach (var nodes in holders)
        {
            Array.Sort(Array.ConvertAll(nodes, node => ranks[NearnessRows.PlaceOf(node)] + node.Index), nodes);
        }
    }

    private static async Task SpreadAsync(int phrase, NodeId[] holders, WorkerTeam team)
    {
        var starts = holders.Select((holder, position) => new Crossing(new Arrival(holder, holder, 0, position), Nowhere));
        var shares = team.Distribute(starts, start => start.Arrival.Vertex);
        var replies = await team.RoundAsync(worker => new AdvanceWave(phrase, shares[worker]), []);
        while (Array.Exists(replies, reply => reply!.GoesOn))
        {
            replies = await team.RoundAsync(_ => new AdvanceWave(phrase, []), WorkerTeam.BucketsIn(replies));
        }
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
