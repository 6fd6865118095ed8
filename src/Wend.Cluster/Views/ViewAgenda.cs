using Wend.Cluster.Commits;
using Wend.Engine.Views;

namespace Wend.Cluster.Views;

/// <summary>The directory's views, each with the versions that can affect it and that it has yet to log.</summary>
internal sealed class ViewAgenda(Func<ViewDefinition, ViewInterest> interestOf)
{
    /// <summary>The sites keep every version that some view needs, so a view that cannot keep up is stopped here.</summary>
    public const int MostPending = 100_000;

    private const int MostAssigned = 64;

    private readonly Dictionary<string, ViewDefinition> _byName = [];
    private readonly Dictionary<string, Entry> _live = [];
    private readonly HashSet<Entry> _behind = [];
    private ViewIndex<Entry>? _index;

    public int Count => _byName.Count;

    public bool HasLiveViews => _live.Count > 0;

    public ViewDefinition[] Find(string? name) =>
        name is null
            ? [.. _byName.Values.OrderBy(view => view.Name, StringComparer.Ordinal)]
            : _byName.TryGetValue(name, out var view) ? [view] : [];

    public IEnumerable<string> NamesOf(string id) => _byName.Values.Where(view => view.Id == id).Select(view => view.Name);

    public ViewDefinition? LiveView(string id) => _live.GetValueOrDefault(id)?.View;

    /// <summary>Returns the id of the view that this ends, if any.</summary>
    public string[] Define(ViewDefinition view)
    {
        if (_byName.GetValueOrDefault(view.Name) == view) return [];
        var ended = Drop(view.Name);
        _byName[view.Name] = view;
        if (view.Failure is null) _live[view.Id] = new Entry(view) { LastAffecting = view.CreatedAfter };
        _index = null;
        return ended;
    }

    public string[] Drop(string name)
    {
        if (!_byName.Remove(name, out var view) || !_live.Remove(view.Id, out var entry)) return [];
        _behind.Remove(entry);
        _index = null;
        return [view.Id];
    }

    /// <summary>After recovery it is not known what came before a version, so any of it may have affected any view.</summary>
    public void StartAt(long version)
    {
        foreach (var entry in _live.Values) entry.LastAffecting = Math.Max(entry.LastAffecting, version);
    }

    /// <summary>Notes what a version touched in each process, and returns the ids of the views that it can affect.</summary>
    public List<string> Add(long version, VersionTouch[] touches)
    {
        _index ??= new([.. _live.Values.Select(entry => (entry, entry.Interest ??= interestOf(entry.View)))]);
        List<Entry> affected =
            [.. touches.SelectMany(_index.AffectedBy).Distinct().Where(entry => version > entry.View.CreatedAfter)];
        foreach (var entry in affected) entry.Pending.Enqueue(version);
        _behind.UnionWith(affected);
        return affected.ConvertAll(entry => entry.View.Id);
    }

    public void NoteLogged(string id, long version)
    {
        var entry = _live[id];
        while (entry.Pending.TryPeek(out var first) && first <= version) entry.LastAffecting = entry.Pending.Dequeue();
        if (entry.Pending.Count == 0) _behind.Remove(entry);
    }

    public long CompleteUpTo(long scanned) => _behind.Select(entry => entry.Pending.Peek() - 1).Append(scanned).Min();

    /// <summary>The views that have work, in case a message to or from one was lost.</summary>
    public string[] Overdue() => [.. _behind.Select(entry => entry.View.Id)];

    public ViewDefinition? TooFarBehind(IEnumerable<string> ids) =>
        ids.Select(id => _live[id]).FirstOrDefault(entry => entry.Pending.Count > MostPending)?.View;

    public Assignment AssignmentOf(string id, long scanned, ReadPoint point)
    {
        var entry = _live[id];
        long[] versions = [.. entry.Pending.Take(MostAssigned)];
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

        public Queue<long> Pending { get; } = [];

        public long LastAffecting { get; set; }
    }
}
