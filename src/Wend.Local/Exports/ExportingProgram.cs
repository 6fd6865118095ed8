using Wend.Engine.Lowering.Programs;
using Wend.Engine.Lowering.Rules;
using Wend.Engine.Paths.Links;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Languages;

namespace Wend.Local.Exports;

/// <summary>Asks for the programs that a worker's sites store, to see whether one exports a document.</summary>
internal sealed record ListExporters(long Version) : WorkRequest<ProgramsListed>;

/// <summary>Tells a worker that the query is to read the documents that these programs export.</summary>
internal sealed record UseExporters(StoredProgram[] Programs) : WorkRequest<Counted>;

/// <summary>
/// A query in any language. Which documents there are depends on the programs stored at the version that is read, so it first asks
/// for those, and goes on as it is unless it could read a document that they export.
/// </summary>
internal sealed class ExportingProgram(IQueryProgram inner) : ISearchingProgram
{
    public QuerySpec Spec => inner.Spec;

    public string[]? Columns => inner.Columns;

    /// <summary>A version that has an exported document touches everything.</summary>
    public ViewInterest Interest => inner.Interest;

    public bool ReadsPast => inner.ReadsPast;

    public QueryPlan? Searches => (inner as ISearchingProgram)?.Searches;

    public IEnumerable<string> Explain() => inner.Explain();

    public IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new Worker(SiteDelta.Unchanged(partitions), exporters => With(exporters).NewWorker(partitions, cancellation));

    public IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) => new DeferredRun(async () =>
    {
        // A query that asks for the programs anyway is spared that, and so takes no more rounds.
        var programs = await ListAsync(inner is StoredRulesProgram ? team : team.Uncounted(), version: 0);
        var program = await AgreeAsync(team, programs);
        return (program as StoredRulesProgram)?.NewRun(team, choice, programs, cancellation) ?? program.NewRun(team, choice, cancellation);
    });

    public IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        new Worker(deltasAt, exporters => With(exporters).NewViewWorker(deltasAt, cancellation));

    public IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) => new DeferredSteps(async version =>
    {
        var program = await AgreeAsync(team, await ListAsync(team.Uncounted(), version));
        var steps = program.NewViewSteps(team, cancellation);

        // The others give up by themselves when a program changes.
        return program is StoredRulesProgram or ExtendingProgram ? steps : new UntilExport(this, team.Uncounted(), steps);
    });

    private static async Task<StoredProgram[]> ListAsync(WorkerTeam team, long version) =>
        ProgramsListed.AllIn(await team.AskAllAsync(new ListExporters(version)));

    private IQueryProgram With(StoredProgram[] exporters) => exporters is [] ? inner : new ExportedDocumentsProgram(inner, exporters);

    private async Task<IQueryProgram> AgreeAsync(WorkerTeam team, StoredProgram[] programs)
    {
        var exporters = ExportersAmong(programs);
        if (exporters is not []) await team.AskAllAsync(new UseExporters(exporters));
        return With(exporters);
    }

    private StoredProgram[] ExportersAmong(StoredProgram[] programs) =>
        Array.FindAll(programs, program => Array.Exists(StoredRules.DocumentsOf(program.Text), MayRead));

    // An exported document has no past, and a path or XPath leaves its starts' documents only by links.
    private bool MayRead(string document)
    {
        if (ReadsPast) return false;
        var staysAtStarts = Spec is { Language: Language.Path or Language.XPath or Language.Xslt, From: not [] }
            && !LinkedProgram.MayFollowLinks(Spec);
        return !staysAtStarts || Spec.From.Any(start => start.Contains(Path.GetFileName(document), StringComparison.Ordinal));
    }

    private sealed class Worker(Func<long, SiteDelta[]> deltasAt, Func<StoredProgram[], IWorker> create) : IWorker
    {
        private StoredProgram[] _exporters = [];
        private IWorker? _inner;

        public WorkReply Handle(WorkRequest request)
        {
            switch (request)
            {
                case ListExporters list:
                    return ProgramsListed.In(deltasAt(list.Version));
                case UseExporters use:
                    _exporters = use.Programs;
                    return new Counted(0);
                default:
                    return (_inner ??= create(_exporters)).Handle(request);
            }
        }
    }

    private sealed class UntilExport(ExportingProgram program, WorkerTeam team, IViewSteps steps) : IViewSteps
    {
        public async Task<StepOutcome?> StepAsync(long version) =>
            program.ExportersAmong(await ListAsync(team, version)) is [] ? await steps.StepAsync(version) : null;
    }
}
