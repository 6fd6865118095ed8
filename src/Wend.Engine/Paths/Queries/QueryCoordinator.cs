using Wend.Engine.Paths.Advice;
using Wend.Engine.Paths.Indexes;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Product;
using Wend.Engine.Paths.Spread;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Queries;

/// <summary>The coordinator's side of a path: it runs the plan's stages on the workers and assembles the answer.</summary>
internal sealed class QueryCoordinator : IQueryRun
{
    private const int PairsPerMessage = 1 << 16;

    private readonly QueryPlan _plan;
    private readonly WorkerTeam _team;
    private readonly QueryBudget _budget;
    private readonly DistributedSearch _search;
    private readonly double _shareGathered;

    // By stage. A product graph that is too large to gather is missing here, and stays with the workers.
    private readonly Dictionary<int, ProductGraph> _gathered = [];

    public QueryCoordinator(QueryPlan plan, WorkerTeam team, StrategyChoice choice, CancellationToken cancellation)
    {
        (_plan, _team, _budget) = (plan, team, new QueryBudget(plan.Spec.Limits, cancellation));
        _search = new DistributedSearch(plan, team, choice, _budget);
        _shareGathered = choice.ShareGathered;
    }

    public QueryOutcome? Outcome { get; private set; }

    /// <summary>Nothing is fetched ahead of the reader.</summary>
    public async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> RunAsync()
    {
        var warnings = await SurveyAsync();
        long rowCount = 0;
        if (_plan.Spec.CountOnly)
        {
            rowCount = await CountAsync(_plan.AnswerStage);
        }
        else
        {
            await RunStagesAsync();
            var pages = _plan.Stages[_plan.AnswerStage] is not SearchStage { IsExported: true }
                ? new MergedRows(_team, _plan.Spec.Limit).PagesAsync()
                : _gathered.TryGetValue(_plan.AnswerStage, out var graph)
                    ? new PairRows(_plan.Spec, _team, _budget).PagesAsync(graph)
                    : new SpreadPairs(_plan.AnswerStage, _plan.Spec, _team).PagesAsync();
            await foreach (var page in pages)
            {
                rowCount += page.Count;
                yield return page;
            }
        }
        Outcome = await OutcomeOfAsync(rowCount, warnings);
    }

    public async Task<QueryOutcome> OutcomeOfAsync(long rowCount, string[] warnings) =>
        new(rowCount, _search.Used, _team.RoundCount, _team.MessageCount, _team.ByteCount, _team.VisitCount, warnings)
        {
            PeerBytes = _team.PeerByteCount,
            Warnings = [.. warnings, .. _team.Warnings.All, .. await AnswerAdvice.WarningsAsync(_plan, rowCount, _team)],
            Analysis = await Analysis.LinesAsync(_plan.Spec, _team),
        };

    public async Task RunStageAsync(int stage)
    {
        switch (_plan.Stages[stage])
        {
            case SearchStage { IsExported: true }:
                await ExportAsync(stage);
                break;
            case SearchStage:
                await _search.ReachAsync(stage);
                break;
            case ComparisonStage compare:
                var holding =
                    await TextComparison.RunAsync(PairsOf(compare.Left), compare.Test, PairsOf(compare.Right), _team);
                var shares = _team.Distribute(holding, node => node);
                await _team.AskEachAsync<Counted>(worker => new SetCompared(stage, shares[worker]));
                break;
        }
    }

    /// <summary>Runs a search for pairs, and leaves each with the worker of its end.</summary>
    public async Task LeavePairsAsync(int stage)
    {
        if (_team.Count == 1)
        {
            await _team.RoundAsync(_ => new KeepPairs(stage, Pairs: null), []);
            return;
        }

        await ExportAsync(stage);
        if (!_gathered.ContainsKey(stage))
        {
            await new SpreadPairs(stage, _plan.Spec, _team).LeaveAsync();
            return;
        }
        foreach (var pairs in PairsOf(stage).All().Chunk(PairsPerMessage))
        {
            var shares = _team.Distribute(pairs, pair => pair.End);
            await _team.AskEachAsync(worker => new KeepPairs(stage, shares[worker]));
        }
    }

    public async Task RunStagesAsync()
    {
        for (var stage = 0; stage < _plan.Stages.Length; stage++) await RunStageAsync(stage);
    }

    /// <summary>Runs the plan as far as it must to count the rows of its last stage.</summary>
    public async Task<long> CountAsync(int stage)
    {
        var (hasPairs, limit) = (_plan.Stages[stage] is SearchStage { Purpose: SearchPurpose.Pairs }, _plan.Spec.Limit);
        if (hasPairs && _team.Count == 1 && (await _team.AskAsync(0, new CountPairs(stage))).Count is >= 0 and var counted)
        {
            return Math.Min(limit, counted);
        }
        await RunStagesAsync();
        var count = !hasPairs ? (await _team.AskAllAsync(new CountAnswer())).Sum(reply => reply.Count)
            : _gathered.ContainsKey(stage) ? PairsOf(stage).Count(limit)
            : await new SpreadPairs(stage, _plan.Spec, _team).CountAsync();
        return Math.Min(limit, count);
    }

    /// <summary>Warns of names and labels that the data lacks.</summary>
    public async Task<string[]> SurveyAsync()
    {
        var surveys = await _team.AskAllAsync(new Survey());
        string[] absent = [.. _plan.Names.Where((_, name) => !surveys.Exists(survey => survey.HasName[name]))];
        List<string> warnings = [.. await StartAdvice.WarningsAsync(absent, _team)];

        foreach (var (number, test) in _plan.Query.SoughtLabels.Index())
        {
            if (surveys.Exists(survey => survey.HasLabel[number])) continue;
            if (test is NamedLabel named && _plan.Spec.DerivedLabels.Contains(named.Name)) continue;
            var suggestions = await _team.AskAllAsync(new SuggestLabels(number));
            var nearest = LabelAdvice.Nearest(test, suggestions.SelectMany(suggested => suggested.Labels))
                .Select(label => new NamedLabel(label));
            warnings.Add(
                $"the label {test} occurs nowhere in the data"
                    + (nearest.Any() ? $"; did you mean {string.Join(" or ", nearest)}?" : ""));
        }
        return [.. warnings];
    }

    private PairFinder PairsOf(int stage) => new(_gathered[stage], _budget);

    private async Task ExportAsync(int stage)
    {
        // With several workers, the search comes first, so that each exports only what is really reached.
        if (_team.Count > 1 || _search.Used == Strategy.Closure) await _search.ReachAsync(stage);

        var isCompared = _plan.Stages.OfType<ComparisonStage>().Any(other => other.Left == stage || other.Right == stage);
        var share = (long)((_plan.Spec.Limits[Limit.QueryMemory] << 20) * _shareGathered / _team.Count);
        var request = new Export(stage, MostBytes: _team.Count == 1 || isCompared ? long.MaxValue : share);
        GraphPiece[] pieces = [.. (await _team.RoundAsync(_ => request, [])).Select(reply => reply!.Piece).OfType<GraphPiece>()];
        if (pieces.Length < _team.Count) return;

        // The pieces, their join, and the arrays that walk it.
        _budget.Charge(3 * pieces.Sum(piece => piece.Size));
        _gathered[stage] = ProductGraph.Join(Array.ConvertAll(pieces, piece => piece.Unpacked()));
    }
}
