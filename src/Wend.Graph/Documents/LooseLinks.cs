using System.Collections.Immutable;
using LinksBySource = System.Collections.Immutable.ImmutableDictionary<int, Wend.Graph.Documents.InboundLink[]>;

namespace Wend.Graph.Documents;

/// <summary>Inbound links as objects: those of recent writes, or those that a query has led elsewhere.</summary>
internal sealed class LooseLinks
{
    private const int MostIndexedAtOnce = 32;

    private readonly LinksBySource _bySource;
    private readonly Lazy<ImmutableDictionary<int, LinksBySource>> _byTarget;

    private LooseLinks(LinksBySource bySource, Lazy<ImmutableDictionary<int, LinksBySource>> byTarget) =>
        (_bySource, _byTarget) = (bySource, byTarget);

    public static LooseLinks Empty { get; } = Unindexed([]);

    /// <summary>For each document with links to this site, those links in order of their numbers.</summary>
    public IReadOnlyDictionary<int, InboundLink[]> BySource => _bySource;

    /// <summary>Whether the index by target is made, or is small.</summary>
    public bool IsIndexed => _byTarget.IsValueCreated || _bySource.Count <= MostIndexedAtOnce;

    /// <summary>The links into a document, by the document that holds them.</summary>
    public IReadOnlyDictionary<int, InboundLink[]> Into(int target) => _byTarget.Value.GetValueOrDefault(target, []);

    /// <summary>Replaces all the links that each of some documents holds.</summary>
    public LooseLinks Replace(IEnumerable<(int Source, InboundLink[] Links)> changes)
    {
        var bySource = _bySource.ToBuilder();
        List<(int Source, InboundLink[] Old, InboundLink[] New)> swaps = [];
        foreach (var (source, links) in changes)
        {
            swaps.Add((source, bySource.GetValueOrDefault(source, []), links));
            if (links.Length == 0) bySource.Remove(source);
            else bySource[source] = links;
        }

        if (swaps.TrueForAll(swap => swap is { Old: [], New: [] })) return this;

        // Files that are read once and followed forward never need the index. Only the first links go without it, or else
        // readers that lag behind the writer would each make their own.
        return _bySource.IsEmpty
            ? Unindexed(bySource.ToImmutable())
            : new(bySource.ToImmutable(), new(After(_byTarget.Value, swaps)));
    }

    private static LooseLinks Unindexed(LinksBySource bySource) =>
        new(bySource, new(() => After([], bySource.Select(held => (held.Key, Array.Empty<InboundLink>(), held.Value)))));

    private static ImmutableDictionary<int, LinksBySource> After(
        ImmutableDictionary<int, LinksBySource> before, IEnumerable<(int Source, InboundLink[] Old, InboundLink[] New)> swaps)
    {
        Dictionary<int, LinksBySource.Builder> touched = [];
        LinksBySource.Builder Touch(int target) => touched.TryGetValue(target, out var sources)
            ? sources
            : touched[target] = before.GetValueOrDefault(target, []).ToBuilder();

        foreach (var (source, old, links) in swaps)
        {
            foreach (var link in old) Touch(link.Target).Remove(source);
            foreach (var group in links.GroupBy(link => link.Target)) Touch(group.Key)[source] = [.. group];
        }

        var byTarget = before.ToBuilder();
        foreach (var (target, sources) in touched)
        {
            if (sources.Count == 0) byTarget.Remove(target);
            else byTarget[target] = sources.ToImmutable();
        }
        return byTarget.ToImmutable();
    }
}
