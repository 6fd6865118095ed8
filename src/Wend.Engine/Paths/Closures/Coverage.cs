using System.Runtime.CompilerServices;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Search;
using Wend.Engine.Paths.Views;
using Wend.Graph.Changes;
using Wend.Graph.Edges;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Closures;

/// <summary>The version of a worker's sites for which a summary holds. It keeps nothing large alive.</summary>
internal sealed class Coverage
{
    // Versions over the same packed rows differ only in small overlays, so those are held for as long as the rows are.
    private readonly ConditionalWeakTable<PackedEdges, EdgeStore[]> _edges = [];
    private readonly WeakReference[] _documents;
    private readonly bool _followsLinks;

    public Coverage(SearchStage search, GraphView view)
    {
        _followsLinks = search.Automaton.Moves.Any(moves => moves.Any(move => move.Step is LinkStep));
        _documents = [.. DocumentsOf(view).Select(part => new WeakReference(part))];
        var stores = StoresOf(view);
        foreach (var packed in stores.Select(store => store.Packed).Distinct())
        {
            _edges.Add(packed, Array.ConvertAll(stores, store => store.Packed == packed ? store : null!));
        }
    }

    /// <summary>The edges by which another version differs. Null if it also differs in links, or was packed anew.</summary>
    public List<ChangedEdge>? ChangesIn(GraphView view)
    {
        var documents = _documents.Select(part => part.Target);
        if (!documents.SequenceEqual(DocumentsOf(view), ReferenceEqualityComparer.Instance)) return null;

        var covered = StoresOf(view).Select((now, at) => _edges.TryGetValue(now.Packed, out var old) ? old[at] : null).ToArray();
        if (Array.Exists(covered, store => store is null)) return null;

        var before =
            view.Partitions.Select((site, at) => site with { Outgoing = covered[2 * at]!, Incoming = covered[(2 * at) + 1]! });
        return new DataChange(SiteDelta.Between([.. before], view.Partitions), isFill: false).Edges;
    }

    private static EdgeStore[] StoresOf(GraphView view) =>
        [.. view.Partitions.SelectMany(site => (EdgeStore[])[site.Outgoing, site.Incoming])];

    // Without links no visit crosses into a document, so then a summary outlasts changes to documents.
    private IEnumerable<object> DocumentsOf(GraphView view) =>
        _followsLinks ? view.Partitions.SelectMany(site => (object[])[site.Documents, site.Inbound]) : [];
}
