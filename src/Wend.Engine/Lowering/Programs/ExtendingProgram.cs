using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Engine.Lowering.Programs;

/// <summary>Asks whether a worker has kept the extension of its version. It counts one if so.</summary>
internal sealed record FindExtension : WorkRequest<Counted>;

/// <summary>Has a worker go on to the query itself, on its extension. The reply has that one's warnings.</summary>
internal sealed record UseExtension : WorkRequest<Counted>;

/// <summary>A worker's own copies of its partitions, with <see cref="Additions"/>.</summary>
internal sealed record Extension(Partition[] Partitions, params string[] Warnings);

/// <summary>The sites' side of making an extension.</summary>
internal interface IExtender : IWorker
{
    Extension Finish();
}

/// <summary>
/// Runs a program on an <b>extension</b> of the data, which the workers first make together. A view of it is computed again for
/// each version, since the ids in one extension mean nothing in the next.
/// </summary>
internal abstract class ExtendingProgram(IQueryProgram inner) : WrappingProgram(inner)
{
    // A site's programs are one object until one of them changes, and then all that was kept for them goes.
    private static readonly ConditionalWeakTable<ImmutableDictionary<string, string>, Recent<string, Kept>> ByPrograms = [];

    public override ViewInterest Interest => ViewInterest.InEverything;

    /// <summary>
    /// If set, the extension follows from the data, its programs and this, and a worker with all the sites keeps it for later
    /// queries.
    /// </summary>
    protected virtual string? KeptAs => null;

    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new Worker(this, [.. partitions], extended => Inner.NewWorker(extended, cancellation), cancellation);

    public override IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) =>
        new DeferredRun(async warnings =>
        {
            var isKept = team.Count == 1 && (await team.AskAsync(0, new FindExtension())).Count > 0;
            if (!isKept) await ExtendAsync(team, choice, cancellation);
            warnings.AddRange((await team.AskAllAsync(new UseExtension())).SelectMany(reply => reply.Warnings));
            return Inner.NewRun(team, choice, cancellation);
        });

    public override IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        RecomputedView.WorkerFor(this, deltasAt, cancellation);

    public override IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) =>
        new RecomputedView(this, team, cancellation);

    protected abstract IExtender NewExtender(Partition[] partitions, CancellationToken cancellation);

    protected abstract Task ExtendAsync(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation);

    private sealed record Kept(Partition[] Data, Extension Extension);

    private sealed class Worker(
        ExtendingProgram program, Partition[] data, Func<Partition[], IWorker> create, CancellationToken cancellation) : IWorker
    {
        private const int MostKept = 8;

        private IExtender? _extender;
        private Extension? _found;
        private IWorker? _inner;

        private Recent<string, Kept>? Shelf => program.KeptAs is not null && data.Length == data[0].Layout.SiteCount
            ? ByPrograms.GetValue(data.First(site => !site.Programs.IsEmpty).Programs, _ => new(MostKept))
            : null;

        private IExtender Extender => _extender ??= program.NewExtender(data, cancellation);

        public WorkReply Handle(WorkRequest request) => _inner?.Handle(request) ?? request switch
        {
            FindExtension => Find(),
            UseExtension => Use(_found ?? Finish()),
            _ => Extender.Handle(request),
        };

        private Counted Find()
        {
            _found = Shelf?.Find(program.KeptAs!) is { } kept && kept.Data.SequenceEqual(data) ? kept.Extension : null;
            return new Counted(_found is null ? 0 : 1);
        }

        private Extension Finish()
        {
            var extension = Extender.Finish();
            Shelf?.Keep(program.KeptAs!, new Kept(data, extension), bytes: 0);
            return extension;
        }

        private Counted Use(Extension extension)
        {
            (_inner, _extender) = (create(extension.Partitions), null);
            return new Counted(0) { Warnings = extension.Warnings };
        }
    }
}
