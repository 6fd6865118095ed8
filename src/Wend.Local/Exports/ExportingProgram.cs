using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Lowering.Programs;
using Wend.Engine.Lowering.Rules;
using Wend.Engine.Paths.Links;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Search;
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
/// A query in any language. Which documents there are depends on the programs stored at the version that is read, so it first
/// asks for those, and goes on as it is unless it could read a document that they export.
/// </summary>
internal sealed class ExportingProgram(IQueryProgram inner, Attachments attached) : WrappingProgram(inner)
{
    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new Worker(SiteDelta.Unchanged(partitions), exporters => With(exporters).NewWorker(partitions, cancellation));

    public override IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) =>
        new DeferredRun(async warnings =>
        {
            // A query that asks for the programs anyway is spared that, and so takes no more rounds.
            var programs = await ListAsync(Inner is StoredRulesProgram ? team : team.Uncounted(), version: 0);
            var program = await AgreeAsync(team, programs);
            warnings.AddRange(
                from exporter in programs
                where MayRead(exporter) && !CanRun(exporter)
                select $"what {exporter.Name} exports is left out, since it needs an outside database that is not attached");
            return program is StoredRulesProgram stored
                ? stored.NewRun(team, choice, programs, cancellation)
                : program.NewRun(team, choice, cancellation);
        });

    public override IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        new Worker(deltasAt, exporters => With(exporters).NewViewWorker(deltasAt, cancellation));

    public override IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) => new DeferredSteps(async version =>
    {
        var program = await AgreeAsync(team, await ListAsync(team.Uncounted(), version));
        var steps = program.NewViewSteps(team, cancellation);

        // The others give up by themselves when a program changes.
        return program is StoredRulesProgram or ExtendingProgram ? steps : new UntilExport(this, team.Uncounted(), steps);
    });

    private static async Task<StoredProgram[]> ListAsync(WorkerTeam team, long version) =>
        ProgramsListed.AllIn(await team.AskAllAsync(new ListExporters(version)));

    private IQueryProgram With(StoredProgram[] exporters) =>
        exporters is [] ? Inner : new ExportedDocumentsProgram(Inner, exporters, attached);

    private async Task<IQueryProgram> AgreeAsync(WorkerTeam team, StoredProgram[] programs)
    {
        var exporters = ExportersAmong(programs);
        if (exporters is not []) await team.AskAllAsync(new UseExporters(exporters));
        return With(exporters);
    }

    private StoredProgram[] ExportersAmong(StoredProgram[] programs) =>
        Array.FindAll(programs, program => MayRead(program) && CanRun(program));

    // An exported document has no past, and a path or XPath leaves its starts' documents only by links.
    private bool MayRead(StoredProgram program)
    {
        var staysAtStarts = Spec is { Language: Language.Path or Language.XPath or Language.Xslt, From: not [] }
            && !LinkedProgram.MayFollowLinks(Spec);
        return program.Offer.Documents is not [] && !ReadsPast && (!staysAtStarts || StartsIn(program));
    }

    private bool StartsIn(StoredProgram program) =>
        Spec.From.Select(NodeNames.PlaceIn).Intersect(program.Offer.Documents).Any();

    /// <summary>
    /// One program that reads outside tables must not stop all other queries, so it fails only those that start in it.
    /// </summary>
    private bool CanRun(StoredProgram program)
    {
        if (program.Offer.Databases is not [_, ..] databases) return true;
        if (!Spec.IsSet) return databases.All(attached.Has) || StartsIn(program);
        if (!StartsIn(program)) return false;
        throw ProblemException.BadInput($"{program.Name} reads an outside table, so no view can read it");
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
