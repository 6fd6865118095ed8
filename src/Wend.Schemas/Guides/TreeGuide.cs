using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Graph.Indexes;

namespace Wend.Schemas.Guides;

/// <summary>
/// The guide of a worker's documents that are trees. It is counted once for each path summary, and lives as long; the documents
/// that have changed since are taken out and put in again.
/// </summary>
internal sealed class TreeGuide(GraphView view, QueryBudget budget)
{
    private const int BytesPerPath = 400;

    private static readonly ConditionalWeakTable<PathSummary, GuideEntry[]> Counted = [];

    private readonly Guide _guide = new();
    private readonly ValueReader _values = new(view);

    public long VisitCount { get; private set; }

    public GuideEntry[] OfAll()
    {
        foreach (var partition in view.Partitions)
        {
            if (view.SummaryOf(partition) is { } summary) AddSummarised(partition, summary);
            else AddAll(partition.Documents.Items, partition, weight: 1);
        }

        return _guide.ToEntries();
    }

    // A link to another document is known by its host or its kind of file, which need no word with another site.
    private static string PlaceOf(string target, string name)
    {
        var (origin, scheme) = (target[..SourceName.OriginLength(target)], target[..SourceName.SchemeLength(target)]);
        return !name.StartsWith(origin, StringComparison.Ordinal) ? origin
            : origin == "" && scheme != "" ? scheme
            : "*" + Path.GetExtension(target.Split('?')[0]);
    }

    private void AddSummarised(Partition partition, PathSummary summary)
    {
        var own = new TreeGuide(view, budget);
        HashSet<int> changed = [.. partition.Documents.DifferencesFrom(summary.Table)];
        if (Counted.TryGetValue(summary, out var entries))
        {
            own._guide.Add(entries);
        }
        else
        {
            own.AddAll(summary.Table.Items, partition, weight: 1);
            Counted.TryAdd(summary, [.. own._guide.ToEntries().Select(entry => entry with { Kinds = [.. entry.Kinds] })]);
        }

        bool IsStale(int source) => changed.Contains(view.Layout.SlotOf(source));
        foreach (var path in own._guide.Paths) path.Samples.RemoveAll(sample => IsStale(sample.Source));
        own.AddAll(changed.Select(slot => summary.Table[slot]).OfType<StoredDocument>(), partition, weight: -1);
        own.AddAll(changed.Select(slot => partition.Documents[slot]).OfType<StoredDocument>(), partition, weight: 1);
        _guide.Add(own._guide.ToEntries());
        VisitCount += own.VisitCount;
    }

    private void AddAll(IEnumerable<StoredDocument> documents, Partition partition, int weight)
    {
        foreach (var stored in documents.Where(stored => stored.Content is { IsBare: false, References.Count: 0 }))
        {
            budget.CheckCancelled();
            var pathCount = _guide.Paths.Count;
            var paths = AddNodes(stored.Content, stored.Id, weight);
            if (stored.Content.Links is not []) AddLinks(stored.Content, paths, partition.NameOf(stored.Id), weight);
            budget.Charge(BytesPerPath * (long)(_guide.Paths.Count - pathCount));
            VisitCount += paths.Length;
        }
    }

    private int[] AddNodes(Document document, int source, int weight)
    {
        var paths = new int[document.Count];
        Dictionary<(int Parent, int Label), int> known = [];
        Dictionary<int, int> lastHolders = [];
        for (var node = 0; node < document.Count; node++)
        {
            if (!document.IsInData(node)) continue;
            if (node > 0)
            {
                var parent = document.Parents[node];
                ref var path = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    known, (paths[parent], document.LabelNumbers[node]), out var isKnown);
                paths[node] = isKnown ? path : path = _guide.PathTo(paths[parent], Guide.NameOf(document.LabelOf(node)));
                ref var holder = ref CollectionsMarshal.GetValueRefOrAddDefault(lastHolders, path, out var wasHeld);
                if (!wasHeld || holder != parent) _guide.Paths[path].Holders += weight;
                holder = parent;
            }

            _guide.Paths[paths[node]].AddNode(_values.KindOf(document, node, out var text), text, source, weight);
        }

        return paths;
    }

    private void AddLinks(Document document, int[] paths, string name, int weight)
    {
        var places = Array.ConvertAll(document.LinkTargets, target => target == name ? null : PlaceOf(target, name));
        foreach (var link in document.Links)
        {
            var place = places[link.Target]
                ?? (document.Resolve(link.Fragment) is [var node, ..] ? "#" + _guide.Spell(paths[node]) : "nowhere");
            _guide.Paths[paths[link.Holder]].Links.Add(place, weight);
        }
    }
}
