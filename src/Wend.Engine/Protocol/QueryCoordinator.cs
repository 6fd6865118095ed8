using Wend.Engine.Advice;
using Wend.Engine.Indexes;
using Wend.Engine.Planning;
using Wend.Engine.Product;
using Wend.Engine.Rows;
using Wend.Languages.Paths;

namespace Wend.Engine.Protocol;

/// <summary>What a query found and what that took.</summary>
internal sealed record QueryOutcome(
    long RowCount, Strategy Strategy, long Rounds, long Messages, long Bytes, long Visited, string[] Warnings)
{
    public string[]? Analysis { get; init; }

    /// <summary>Only a check of links has them.</summary>
    public LinkTally? Links { get; init; }
}

/// <summary>What a check of links has met. The files that it does not judge are those of which only the name is kept.</summary>
internal sealed record LinkTally(long Judged, long NotJudged, long FilesRead, long FilesNotJudged)
{
    public static LinkTally operator +(LinkTally one, LinkTally other) => new(
        one.Judged + other.Judged,
        one.NotJudged + other.NotJudged,
        one.FilesRead + other.FilesRead,
        one.FilesNotJudged + other.FilesNotJudged);
}

/// <summary>The coordinator's side of a path: it runs the plan's stages on the workers and assembles the answer.</summary>
internal sealed class QueryCoordinator : IQueryRun
{
    private readonly QueryPlan _plan;
    private readonly WorkerTeam _team;
    private readonly QueryBudget _budget;
    private readonly DistributedSearch _search;
    private readonly Dictionary<int, ProductGraph> _exported = [];

    public QueryCoordinator(QueryPlan plan, WorkerTeam team, StrategyChoice choice, CancellationToken cancellation)
    {
        (_plan, _team, _budget) = (plan, team, new QueryBudget(plan.Spec.Limits, cancellation));
        _search = new DistributedSearch(team, choice, _budget);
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
            var pages = _exported.TryGetValue(_plan.AnswerStage, out var graph)
                ? new PairRows(_plan.Spec, _team, _budget).PagesAsync(graph)
                : new MergedRows(_team, _plan.Spec.Limit).PagesAsync();
            await foreach (var page in pages)
            {
                rowCount += page.Count;
                yield return page;
            }
        }
        Outcome = await OutcomeOfAsync(rowCount, warnings);
    }

    public async Task<QueryOutcome> OutcomeOfAsync(long rowCount, string[] warnings) =>
        new(rowCount, _search.Used, _search.RoundCount, _team.MessageCount, _team.ByteCount, _team.VisitCount, warnings)
        {
            Warnings = [.. warnings, .. await AnswerAdvice.WarningsAsync(_plan, rowCount, _team)],
            Analysis = await Analysis.LinesAsync(_plan.Spec, _team),
        };

    public async Task RunStageAsync(int stage)
    {
        switch (_plan.Stages[stage])
        {
            case SearchStage { IsExported: true }:
                _exported[stage] = await _search.ExportAsync(stage);
                break;
            case SearchStage:
                await _search.ReachAsync(stage);
                break;
            case ComparisonStage compare:
                var holding =
                    await TextComparison.RunAsync(PairsOf(compare.Left), compare.Comparison, PairsOf(compare.Right), _team);
                var shares = _team.Distribute(holding, node => node);
                await _team.AskEachAsync<Counted>(worker => new SetCompared(stage, shares[worker]));
                break;
        }
    }

    public PairFinder PairsOf(int stage) => new(_exported[stage], _budget);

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
        return Math.Min(
            limit,
            hasPairs ? PairsOf(stage).Count(limit) : (await _team.AskAllAsync(new CountAnswer())).Sum(reply => reply.Count));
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
}
