using System.Collections.Immutable;
using LinksBySource = System.Collections.Immutable.ImmutableDictionary<int, Wend.Graph.Documents.InboundLink[]>;

namespace Wend.Graph.Documents;

/// <summary>A link as its target's site knows it.</summary>
/// <param name="Number">Its index among the links of the document that holds it.</param>
/// <param name="Holder">The node of that document that holds it.</param>
/// <param name="Target">The source id of the document that it points into.</param>
/// <param name="Fragment">What it names there, or null for the document node.</param>
internal readonly record struct InboundLink(int Number, int Holder, int Target, string? Fragment);

/// <summary>
/// The links that point into one site's documents, loaded or not. Fragments stay unresolved here, so replacing
/// a document touches none of the links into it.
/// </summary>
internal sealed class InboundLinks
{
    private readonly LinksBySource _bySource;
    private readonly Lazy<ImmutableDictionary<int, LinksBySource>> _byTarget;

    private InboundLinks(LinksBySource bySource, Lazy<ImmutableDictionary<int, LinksBySource>> byTarget) =>
        (_bySource, _byTarget) = (bySource, byTarget);

    public static InboundLinks Empty { get; } = Unindexed([]);

    /// <summary>For each document with links to this site, those links in order of their numbers.</summary>
    public IReadOnlyDictionary<int, InboundLink[]> BySource => _bySource;

    /// <summary>The links into a document, by the document that holds them.</summary>
    public IReadOnlyDictionary<int, InboundLink[]> Into(int target) => _byTarget.Value.GetValueOrDefault(target, []);

    public InboundLink Find(NodeId linkEnd)
    {
        var links = _bySource[linkEnd.Source];
        return links[links.AsSpan().BinarySearch(new ByNumber(linkEnd.LinkNumber))];
    }

    /// <summary>Replaces all the links that each of some documents holds.</summary>
    public InboundLinks Replace(IEnumerable<(int Source, InboundLink[] Links)> changes)
    {
        var bySource = _bySource.ToBuilder();
        List<(int Source, InboundLink[] Old, InboundLink[] New)> swaps = [];
        foreach (var (source, links) in changes)
        {
            swaps.Add((source, bySource.GetValueOrDefault(source, []), links));
            if (links.Length == 0) bySource.Remove(source);
            else bySource[source] = links;
        }

        // Files that are read once and followed forward never need the index. Only the first links go without it, or else
        // readers that lag behind the writer would each make their own.
        return _bySource.IsEmpty
            ? Unindexed(bySource.ToImmutable())
            : new(bySource.ToImmutable(), new(After(_byTarget.Value, swaps)));
    }

    private static InboundLinks Unindexed(LinksBySource bySource) =>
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

    private readonly struct ByNumber(int number) : IComparable<InboundLink>
    {
        public int CompareTo(InboundLink other) => number.CompareTo(other.Number);
    }
}
