using Wend.Cluster.Messages;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Cluster.Views;

/// <summary>
/// The directory's views. A live one has the versions that can affect it and that it has yet to log. A failed one is only noted
/// as worth another try when such a version comes.
/// </summary>
internal sealed class ViewAgenda(Func<ViewDefinition, ViewInterest> interestOf, Limits limits)
{
    public const int MostAssigned = 64;

    private const int MostPending = 100_000;

    private readonly Dictionary<string, Entry> _byName = [];
    private readonly Dictionary<string, Entry> _live = [];
    private readonly HashSet<Entry> _behind = [];
    private readonly HashSet<Entry> _worthAnotherTry = [];
    private ViewIndex<Entry>? _index;

    /// <summary>The sum over all versions so far, in the process where each replaced most.</summary>
    private long _replacedBytes;

    public int Count => _byName.Count;

    public bool HasLiveViews => _live.Count > 0;

    /// <summary>The failed views whose data has changed since the version that they failed on.</summary>
    public IEnumerable<ViewDefinition> WorthAnotherTry => _worthAnotherTry.Select(entry => entry.View);

    public ViewDefinition[] Find(string? name) =>
        name is null
            ? [.. _byName.Values.Select(entry => entry.View).OrderBy(view => view.Name, StringComparer.Ordinal)]
            : _byName.TryGetValue(name, out var entry) ? [entry.View] : [];

    /// <summary>The name of a view, unless it is dropped or redefined.</summary>
    public IEnumerable<string> NamesOf(string id) =>
        Find(null).Where(view => view.Origin == ViewDefinition.OriginOf(id)).Select(view => view.Name);

    public ViewDefinition? LiveView(string id) => _live.GetValueOrDefault(id)?.View;

    /// <summary>Returns the id of the view that this ends, if any.</summary>
    public string[] Define(ViewDefinition view)
    {
        var earlier = _byName.GetValueOrDefault(view.Name);
        if (earlier?.View == view) return [];
        var ended = Drop(view.Name);
        var entry = _byName[view.Name] = new Entry(view) { LastAffecting = view.CreatedAfter };
        if (view.Failure is null) _live[view.Id] = entry;
        else if (earlier?.Pending.Count > 1) _worthAnotherTry.Add(entry);
        _index = null;
        return ended;
    }

    public string[] Drop(string name)
    {
        if (!_byName.Remove(name, out var entry)) return [];
        _behind.Remove(entry);
        _worthAnotherTry.Remove(entry);
        _index = null;
        return _live.Remove(entry.View.Id) ? [entry.View.Id] : [];
    }

    /// <summary>After recovery it is not known what came before a version, so any of it may have affected any view.</summary>
    public void StartAt(long version)
    {
        foreach (var entry in _live.Values) entry.LastAffecting = Math.Max(entry.LastAffecting, version);
    }

    /// <summary>Notes what a version touched in each process, and returns the ids of the live views that it can affect.</summary>
    public List<string> Add(TouchedVersion[] byProcess)
    {
        var version = byProcess[0].Version;
        _replacedBytes += byProcess.Max(process => process.ReplacedBytes);
        _index ??= new([.. _byName.Values.Select(entry => (entry, entry.Interest ??= interestOf(entry.View)))]);

        List<string> woken = [];
        foreach (var entry in byProcess.SelectMany(process => _index.AffectedBy(process.Touch)).Distinct())
        {
            if (version <= entry.View.CreatedAfter) continue;
            if (entry.View.Failure is not null)
            {
                _worthAnotherTry.Add(entry);
                continue;
            }
            entry.Pending.Enqueue((version, _replacedBytes));
            _behind.Add(entry);
            woken.Add(entry.View.Id);
        }
        return woken;
    }

    public void NoteLogged(string id, long version)
    {
        var entry = _live[id];
        while (entry.Pending.TryPeek(out var first) && first.Version <= version)
        {
            entry.LastAffecting = entry.Pending.Dequeue().Version;
        }
        if (entry.Pending.Count == 0) _behind.Remove(entry);
    }

    public long CompleteUpTo(long scanned) => _behind.Select(entry => entry.Pending.Peek().Version - 1).Append(scanned).Min();

    /// <summary>The views that have work, in case a message to or from one was lost.</summary>
    public string[] Overdue() => [.. _behind.Select(entry => entry.View.Id)];

    /// <summary>
    /// The sites keep every version from the oldest that a view needs, so these must stop. The version that a view is working on
    /// does not count, or one large write would stop them all.
    /// </summary>
    public IEnumerable<ViewDefinition> TooFarBehind()
    {
        foreach (var entry in _behind)
        {
            if (entry.Pending.Count > MostPending)
            {
                yield return entry.View with { Failure = $"it fell more than {MostPending:N0} versions behind" };
            }
            else if ((_replacedBytes - entry.Pending.Peek().ReplacedBytes) >> 20 >= limits[Limit.ViewLag])
            {
                yield return entry.View with { Failure = $"it fell behind: {limits.Exceeded(Limit.ViewLag).Message}" };
            }
        }
    }

    public Assignment AssignmentOf(string id, long scanned, ReadPoint point)
    {
        var entry = _live[id];
        long[] versions = [.. entry.Pending.Take(MostAssigned).Select(pending => pending.Version)];
        var start = Math.Max(entry.View.CreatedAfter, versions is [var first, ..] ? first - 1 : scanned);
        return new Assignment(
            entry.View,
            start,
            entry.LastAffecting,
            versions,
            versions.Length < entry.Pending.Count ? versions[^1] : Math.Max(start, scanned),
            point);
    }

    private sealed class Entry(ViewDefinition view)
    {
        public ViewDefinition View => view;

        public ViewInterest? Interest { get; set; }

        /// <summary>Each with the agenda's sum of replaced bytes just after it.</summary>
        public Queue<(long Version, long ReplacedBytes)> Pending { get; } = [];

        public long LastAffecting { get; set; }
    }
}
