using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Schemas.Checks;
using Wend.Schemas.Dtds;
using Wend.Schemas.Graphs;
using Wend.Schemas.Guides;

namespace Wend.Schemas;

internal enum Report
{
    Guide,

    /// <summary>Each label of the guide once.</summary>
    Labels,

    /// <summary>A DTD if all the data is XML, and otherwise the permitted edges.</summary>
    Infer,
    Dtd,
    Permitted,
    Required,
}

internal sealed record CountTrees : WorkRequest<GuidePart>;

/// <summary>What the data's own structure gives: its guide, or a schema.</summary>
internal sealed class ReportProgram(QuerySpec spec, Report report)
    : PagedProgram(
        spec,
        "each site sums up its own data, and the coordinator merges that",
        report switch { Report.Guide => GuideRows.Columns, Report.Labels => GuideRows.LabelColumns, _ => ["text"] })
{
    /// <summary>If set, a guide has only the paths that are one step longer than this one.</summary>
    public string? Parent { get; init; }

    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new Worker(GraphView.For(Spec, partitions), Spec.Limits, new QueryBudget(Spec.Limits, cancellation));

    protected override async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(RunContext run)
    {
        foreach (var page in (await RowsAsync(run)).Chunk(256)) yield return page;
    }

    private static IEnumerable<ReadOnlyMemory<byte>> RowsOf(IEnumerable<string> lines) =>
        lines.Select(line => Violations.Plain("text", line));

    private async Task<IEnumerable<ReadOnlyMemory<byte>>> RowsAsync(RunContext run)
    {
        if (report is Report.Infer or Report.Dtd)
        {
            var surveys = await run.Team.AskAllAsync(new SurveyElements());
            var (uses, hasOtherData) = (surveys.SelectMany(survey => survey.Uses), surveys.Exists(survey => survey.HasOtherData));
            if (report == Report.Dtd && !uses.Any())
            {
                throw ProblemException.BadInput("no document is XML, so there is no DTD to infer");
            }
            if (report == Report.Dtd && hasOtherData) run.Warnings.Add("the DTD is only of the documents that are XML");
            if (report == Report.Dtd || (uses.Any() && !hasOtherData)) return RowsOf(DtdInference.LinesOf(uses));
        }

        var (trees, graph) = (new Guide(), await GraphGuide.OfAsync(run.Team));
        foreach (var part in await run.Team.AskAllAsync(new CountTrees())) trees.Add(part.Entries);
        if (graph.Paths.Count(path => path.IsCut) is > 0 and var cutCount)
        {
            run.Warnings.Add(
                $"the graph's full guide is too large, so this is a bounded summary: "
                + $"{cutCount} paths go on, and are shown as {(report == Report.Guide ? "cut" : "any")}");
        }

        return report switch
        {
            Report.Labels => GuideRows.OfLabels(trees.Merged(graph)),
            Report.Guide when Parent is not null => GuideRows.Below(Parent, trees.Merged(graph)),
            Report.Guide => GuideRows.Of(trees.Merged(graph)),
            _ => RowsOf(new SchemaInference(report == Report.Required).LinesOf([trees, graph])),
        };
    }

    private sealed class Worker(GraphView view, Limits limits, QueryBudget budget) : IWorker
    {
        private readonly TreeGuide _trees = new(view, budget);
        private GraphGuide? _graph;

        public WorkReply Handle(WorkRequest request)
        {
            WorkReply reply = request switch
            {
                CountTrees => new GuidePart(_trees.OfAll()),
                SettleLevel settle => (_graph ??= new GraphGuide(view, limits, budget)).Settle(settle.Hops),
                ExpandLevel expand => _graph!.Expand(expand.Paths),
                _ => new ElementUses(budget).Of(view.Partitions),
            };
            return reply with { VisitCount = _trees.VisitCount };
        }
    }
}
