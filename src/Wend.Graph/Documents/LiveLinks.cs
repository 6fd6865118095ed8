using Wend.Graph.Collections;
using Wend.Graph.Segments;

namespace Wend.Graph.Documents;

/// <summary>Those of a segment's links that still hold at one version.</summary>
/// <param name="Segment">The segment.</param>
/// <param name="Dead">The holders that have since been replaced, as bits. It is empty while there is none.</param>
internal sealed record LiveLinks(DocumentSegment Segment, ulong[] Dead)
{
    public LinkColumns Columns => Segment.Links;

    public IEnumerable<int> Holders => Enumerable.Range(0, Columns.HolderCount).Where(holder => !Dead.Has(holder));

    /// <summary>The links of the dead holders.</summary>
    public long DeadCount { get; init; }

    public long Count => Columns.Count - DeadCount;

    public IEnumerable<(int Source, InboundLink Link)> All =>
        Holders.SelectMany(From, (holder, link) => (SourceOf(holder), link));

    public int SourceOf(int holder) => Columns.Holders[holder];

    /// <summary>A source's position among the holders, or a negative number if it has no live link here.</summary>
    public int Find(int source) =>
        Columns.Holders.Span.BinarySearch(source) is >= 0 and var holder && !Dead.Has(holder) ? holder : -1;

    public InboundLink[] From(int holder)
    {
        var stored = Columns.From(holder);
        var links = new InboundLink[stored.Length];
        for (var at = 0; at < links.Length; at++) links[at] = Columns.Decode(stored[at]);
        return links;
    }

    public IEnumerable<(int Source, InboundLink Link)> Into(int target)
    {
        var links = Columns.Into(target);
        return links is [] ? [] : Live(links, Columns.Holders);
    }

    /// <param name="sources">In order.</param>
    public LiveLinks Without(ReadOnlySpan<int> sources)
    {
        if (sources.IsEmpty) return this;
        var holders = Columns.Holders.Span;
        var (dead, deadCount, holder) = (Dead, DeadCount, 0);
        foreach (var source in sources)
        {
            holder = Sorted.FirstAbove(holders, source - 1, holder);
            if (holder == holders.Length || holders[holder] != source || dead.Has(holder)) continue;
            if (dead == Dead) dead = Dead is [] ? Bits.ForCount(holders.Length) : [.. Dead];
            dead.Set(holder);
            deadCount += Columns.From(holder).Length;
        }
        return dead == Dead ? this : this with { Dead = dead, DeadCount = deadCount };
    }

    private IEnumerable<(int Source, InboundLink Link)> Live(StoredLink[] links, Column<int> holders)
    {
        foreach (var link in links)
        {
            if (!Dead.Has(link.Holder)) yield return (holders[link.Holder], Columns.Decode(link));
        }
    }
}
