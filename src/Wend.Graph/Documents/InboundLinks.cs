using System.Collections.Immutable;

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
    private readonly ImmutableDictionary<int, InboundLink[]> _bySource;
    private readonly ImmutableDictionary<int, ImmutableDictionary<int, InboundLink[]>> _byTarget;

    private InboundLinks(
        ImmutableDictionary<int, InboundLink[]> bySource,
        ImmutableDictionary<int, ImmutableDictionary<int, InboundLink[]>> byTarget)
    {
        _bySource = bySource;
        _byTarget = byTarget;
    }

    public static InboundLinks Empty { get; } = new([], []);

    /// <summary>For each document with links to this site, those links in order of their numbers.</summary>
    public IReadOnlyDictionary<int, InboundLink[]> BySource => _bySource;

    /// <summary>The links into a document, by the document that holds them.</summary>
    public IReadOnlyDictionary<int, InboundLink[]> Into(int target) => _byTarget.GetValueOrDefault(target, []);

    public InboundLink Find(NodeId linkEnd)
    {
        var links = _bySource[linkEnd.Source];
        return links[links.AsSpan().BinarySearch(new ByNumber(linkEnd.LinkNumber))];
    }

    /// <summary>Replaces all the links that each of some documents holds.</summary>
    public InboundLinks Replace(IEnumerable<(int Source, InboundLink[] Links)> changes)
    {
        var bySource = _bySource.ToBuilder();
        Dictionary<int, ImmutableDictionary<int, InboundLink[]>.Builder> touched = [];
        ImmutableDictionary<int, InboundLink[]>.Builder Touch(int target) =>
            touched.TryGetValue(target, out var sources)
                ? sources
                : touched[target] = _byTarget.GetValueOrDefault(target, []).ToBuilder();

        foreach (var (source, links) in changes)
        {
            foreach (var link in bySource.GetValueOrDefault(source, [])) Touch(link.Target).Remove(source);
            foreach (var group in links.GroupBy(link => link.Target)) Touch(group.Key)[source] = [.. group];
            if (links.Length == 0) bySource.Remove(source);
            else bySource[source] = links;
        }

        var byTarget = _byTarget.ToBuilder();
        foreach (var (target, sources) in touched)
        {
            if (sources.Count == 0) byTarget.Remove(target);
            else byTarget[target] = sources.ToImmutable();
        }
        return new(bySource.ToImmutable(), byTarget.ToImmutable());
    }

    private readonly struct ByNumber(int number) : IComparable<InboundLink>
    {
        public int CompareTo(InboundLink other) => number.CompareTo(other.Number);
    }
}
