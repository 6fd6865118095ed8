using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Engine.Paths.Links;

/// <summary>
/// The sites' side of a <see cref="LinkedProgram"/>. It finds or makes a version's linking, and shows its worker that.
/// </summary>
/// <param name="storedAt">Gives a version as the sites store it.</param>
/// <param name="absentStarts">Gives absent names a node.</param>
/// <param name="create">Makes the inner worker, which asks only for the version that was linked last.</param>
internal sealed class LinkedWorker(
    Func<long, SiteDelta[]> storedAt, AbsentStarts absentStarts, Func<Func<long, SiteDelta[]>, IWorker> create) : IWorker
{
    private IWorker? _inner;
    private Linking? _used;

    // Of the version that is being linked.
    private long _version;
    private Linking[] _offered = [];
    private LinkingStep? _step;

    // How the last version differs from the one before. It is put together when asked for, so that a view at rest holds no edges.
    private Func<SiteDelta[]>? _linked;

    private Partition[] Sites => Array.ConvertAll(storedAt(_version), delta => delta.After);

    public static LinkedWorker ForQuery(
        IReadOnlyList<Partition> partitions, QueryPlan? searches, Func<Partition[], IWorker> create) => new(
        SiteDelta.Unchanged(partitions),
        new AbsentStarts(searches),
        linkedAt => create([.. linkedAt(0).Select(delta => delta.After)]));

    public WorkReply Handle(WorkRequest request) => request switch
    {
        ListLinkings list => List(list.Version),
        UseLinking use => Use(_offered.First(linking => linking.Id == use.Id)),
        Declare declare => Begin(Array.Find(_offered, linking => linking.Id == declare.Base)),
        FindHolders find => new HoldersFound(_step!.FindHolders(find.Declarations)),
        Redirect redirect => new Redirected(_step!.Redirect(redirect.Sources)),
        SettleLinking settle => Settle(settle),
        _ => (_inner ??= create(_ => _linked!())).Handle(request),
    };

    // A view must be told how a linking differs from the one that it has, which only that one's successors know.
    private LinkingsListed List(long version)
    {
        _version = version;
        var (sites, kept) = (Sites, Linking.KeptFor(Sites));
        _offered = _used is null ? kept : [_used, .. kept.Where(linking => linking.Base == _used.Id)];
        return new LinkingsListed(
            [.. _offered.Where(linking => linking.HasDocumentsOf(sites)).Select(linking => linking.Id)],
            _used is null ? [.. kept.Select(linking => linking.Id)] : [_used.Id]);
    }

    private Declared Begin(Linking? earlier)
    {
        _step = new LinkingStep(Sites, earlier);
        return new Declared(_step.Declare());
    }

    private Counted Settle(SettleLinking request)
    {
        var linking = _step!.Settle(request.Id, request.Redirections);
        linking.Keep(Sites);
        return Use(linking);
    }

    private Counted Use(Linking linking)
    {
        var (before, version, startsBefore) = ((_used ?? linking).Sites, _version, absentStarts.Current);
        var starts = absentStarts.FindIn(linking.Over(Sites), linking.Aliases);
        int[] changed =
            [.. ReferenceEquals(linking, _used) ? [] : linking.Changed, .. startsBefore.Union(starts).Select(start => start.Id)];
        _linked = () =>
        [
            .. storedAt(version).Select((stored, site) => stored.WithLinks(
                AbsentStarts.Add(before[site].Over(stored.Before), startsBefore),
                AbsentStarts.Add(linking.Sites[site].Over(stored.After), starts),
                changed)),
        ];
        (_used, _offered, _step) = (linking, [], null);
        return new Counted(0);
    }
}
