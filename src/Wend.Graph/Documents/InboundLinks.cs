using System.Collections.Immutable;
using Wend.Graph.Segments;

namespace Wend.Graph.Documents;

/// <summary>A link as its target's site knows it.</summary>
/// <param name="Number">Its index among the links of the document that holds it.</param>
/// <param name="Holder">The node of that document that holds it.</param>
/// <param name="Target">The source id of the document that it points into.</param>
/// <param name="Fragment">What it names there, or null for the document node.</param>
internal readonly record struct InboundLink(int Number, int Holder, int Target, string? Fragment);

/// <summary>
/// The links that point into one site's documents, loaded or not. Fragments stay unresolved here, so replacing a document touches
/// none of the links into it.
/// </summary>
/// <remarks>Invariant: all of a source's links are loose, or else live in one segment.</remarks>
internal sealed record InboundLinks
{
    public static InboundLinks Empty { get; } = new();

    public LiveLinks[] Stored { get; init; } = [];

    public LooseLinks Loose { get; init; } = LooseLinks.Empty;

    /// <summary>The sources whose links a query has led elsewhere, so that only those of <see cref="Overrides"/> count.</summary>
    private ImmutableHashSet<int> Overridden { get; init; } = [];

    private LooseLinks Overrides { get; init; } = LooseLinks.Empty;

    /// <summary>Whether <see cref="Into"/> is quick from its first call.</summary>
    public bool IsIndexed => Loose.IsIndexed && Overrides.IsIndexed;

    /// <summary>Those of one source come together, in order of their numbers.</summary>
    public IEnumerable<(int Source, InboundLink Link)> All =>
        Over(Stored.SelectMany(stored => stored.All).Concat(Flat(Loose.BySource)), Flat(Overrides.BySource));

    /// <summary>The links into a document. Those of one source come together.</summary>
    public IEnumerable<(int Source, InboundLink Link)> Into(int target) =>
        Over(Stored.SelectMany(stored => stored.Into(target)).Concat(Flat(Loose.Into(target))), Flat(Overrides.Into(target)));

    /// <summary>In order of their numbers.</summary>
    public InboundLink[] From(int source)
    {
        if (Overridden.Contains(source)) return Overrides.BySource.GetValueOrDefault(source, []);
        if (Loose.BySource.TryGetValue(source, out var loose)) return loose;
        foreach (var stored in Stored)
        {
            if (stored.Find(source) is >= 0 and var holder) return stored.From(holder);
        }
        return [];
    }

    public InboundLink Find(NodeId linkEnd)
    {
        var (source, number) = (linkEnd.Source, new ByNumber(linkEnd.LinkNumber));
        foreach (var stored in Stored)
        {
            if (stored.Find(source) is not (>= 0 and var holder) || Overridden.Contains(source)) continue;
            var own = stored.Columns.From(holder);
            return stored.Columns.Decode(own[own.BinarySearch<StoredLink, ByNumber>(number)]);
        }
        var links = From(source);
        return links[links.AsSpan().BinarySearch<InboundLink, ByNumber>(number)];
    }

    /// <summary>Replaces all the links that each of some documents holds.</summary>
    public InboundLinks Replace(IReadOnlyCollection<(int Source, InboundLink[] Links)> changes)
    {
        if (changes.Count == 0) return this;
        int[] sources = Stored is [] ? [] : [.. changes.Select(change => change.Source).Order()];
        return this with { Stored = Array.ConvertAll(Stored, stored => stored.Without(sources)), Loose = Loose.Replace(changes) };
    }

    /// <summary>Replaces the links of all the sources that a segment does.</summary>
    public InboundLinks Add(DocumentSegment segment)
    {
        var replaced = segment.Replaced;
        var loose = Loose.BySource.Keys.Where(source => replaced.Span.BinarySearch(source) >= 0);
        return this with
        {
            Stored = [.. Stored.Select(stored => stored.Without(replaced.Span)), new LiveLinks(segment, Dead: [])],
            Loose = Loose.Replace(loose.Select(source => (source, Array.Empty<InboundLink>()))),
        };
    }

    /// <summary>The stored links, but for some sources those that are given.</summary>
    public InboundLinks Under(ImmutableHashSet<int> sources, LooseLinks links) =>
        this with { Overridden = sources, Overrides = links };

    private static IEnumerable<(int Source, InboundLink Link)> Flat(IReadOnlyDictionary<int, InboundLink[]> bySource) =>
        bySource.Count == 0 ? [] : bySource.SelectMany(held => held.Value, (held, link) => (held.Key, link));

    private IEnumerable<(int Source, InboundLink Link)> Over(
        IEnumerable<(int Source, InboundLink Link)> stored, IEnumerable<(int Source, InboundLink Link)> overrides) =>
        Overridden.IsEmpty ? stored : stored.Where(held => !Overridden.Contains(held.Source)).Concat(overrides);

    private readonly struct ByNumber(int number) : IComparable<InboundLink>, IComparable<StoredLink>
    {
        public int CompareTo(InboundLink other) => number.CompareTo(other.Number);

        public int CompareTo(StoredLink other) => number.CompareTo(other.Number);
    }
}
