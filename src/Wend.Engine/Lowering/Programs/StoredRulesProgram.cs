using System.Collections.Immutable;
using Wend.Engine.Dataflow;
using Wend.Engine.Lowering.Rules;
using Wend.Engine.Paths.Links;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Languages.Paths;

namespace Wend.Engine.Lowering.Programs;

/// <summary>Asks for the programs that a worker's sites store. A query's workers have only one version.</summary>
internal sealed record ListPrograms(long Version) : WorkRequest<ProgramsListed>;

internal sealed record ProgramsListed(StoredProgram[] Programs) : WorkReply
{
    public static ProgramsListed In(SiteDelta[] version) =>
        new([.. version.SelectMany(delta => delta.After.Programs).Select(known => new StoredProgram(known.Key, known.Value))]);

    /// <summary>By name.</summary>
    public static StoredProgram[] AllIn(List<ProgramsListed> replies) =>
        [.. replies.SelectMany(reply => reply.Programs).OrderBy(program => program.Name, StringComparer.Ordinal)];
}

/// <summary>Has a worker compile the query again, now that some of its labels are known to be derived.</summary>
internal sealed record UsePrograms(StoredProgram[] Programs, ImmutableArray<string> Labels) : WorkRequest<ProgramsListed>;

/// <summary>
/// What a label means depends on the programs stored at the version that is read. So a query first asks for those, and goes on
/// as compiled only if they define none of its labels or predicates.
/// </summary>
internal sealed class StoredRulesProgram(
    IQueryProgram plain, PathQuery mentions, IEnumerable<string> predicatesSought,
    Func<QuerySpec, StoredRules, IQueryProgram> compile) : WrappingProgram(plain)
{
    /// <summary>A version that has stored programs touches all their labels.</summary>
    public override ViewInterest Interest => ReadsPast ? ViewInterest.InEverything : Inner.Interest;

    public override bool ReadsPast => mentions.ReadsPast;

    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new Worker(this, SiteDelta.Unchanged(partitions), program => program.NewWorker(partitions, cancellation));

    public override IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) =>
        NewRun(team, choice, listed: null, cancellation);

    /// <summary>The programs need not be asked for if they are <paramref name="listed"/> already.</summary>
    public IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, StoredProgram[]? listed, CancellationToken cancellation) =>
        new DeferredRun(async () => (await AgreeAsync(team, version: 0, listed)).NewRun(team, choice, cancellation));

    public override IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        new Worker(this, deltasAt, program => program.NewViewWorker(deltasAt, cancellation));

    public override IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) =>
        new DeferredSteps(async version => (await AgreeAsync(team, version, listed: null)).NewViewSteps(team, cancellation));

    private IQueryProgram With(UsePrograms? used)
    {
        if (used is null) return Inner;
        var stored = new StoredRules(used.Programs);
        var program = compile(Spec with { DerivedLabels = used.Labels }, stored);
        var exported = stored.ExportedAmong(used.Labels);
        return new LinkedProgram(exported is [] ? program : new DerivedValuesProgram(program, stored, exported));
    }

    private async Task<IQueryProgram> AgreeAsync(WorkerTeam team, long version, StoredProgram[]? listed)
    {
        var programs = listed ?? ProgramsListed.AllIn(await team.AskAllAsync(new ListPrograms(version)));
        if (programs is [] && !predicatesSought.Any()) return Inner;

        var labels = programs.SelectMany(program => program.Offer.Labels);
        var used = new UsePrograms(programs, [.. labels.Intersect(mentions.LabelsSought)]);
        if (used.Labels.IsEmpty && !predicatesSought.Any()) return Inner;

        await team.AskAllAsync(used);
        return With(used);
    }

    private sealed class Worker(
        StoredRulesProgram program, Func<long, SiteDelta[]> deltasAt, Func<IQueryProgram, IWorker> create) : IWorker
    {
        private UsePrograms? _used;
        private IWorker? _inner;
        private long _filledAt;

        public WorkReply Handle(WorkRequest request)
        {
            switch (request)
            {
                case ListPrograms list:
                    return ProgramsListed.In(deltasAt(_filledAt = list.Version));
                case UsePrograms used:
                    _used = used;
                    return new ProgramsListed([]);

                // The view is then computed again, with the new programs.
                case BeginStep step when ChangesPrograms(step.Version):
                    return new Propagated { HasGivenUp = true };
                case BeginFlow step when ChangesPrograms(step.Version):
                    return FlowBegun.GivenUp;
                default:
                    return (_inner ??= create(program.With(_used))).Handle(request);
            }
        }

        private bool ChangesPrograms(long version) =>
            version != _filledAt && Array.Exists(deltasAt(version), delta => delta.Before.Programs != delta.After.Programs);
    }
}
