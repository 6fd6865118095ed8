using System.IO.Hashing;
using System.Text;
using Wend.Engine.Runtime;
using Wend.Languages.Schemas;

namespace Wend.Schemas.Guides;

/// <summary>A value of some node.</summary>
/// <param name="Hash">Of the text. The values with the least are kept, so the choice does not depend on the sites.</param>
/// <param name="Text">Cut short if it is long.</param>
/// <param name="Source">A document that has it.</param>
internal sealed record Sample(long Hash, string Text, int Source);

/// <summary>A <see cref="PathFacts"/> as it travels. Its parent comes earlier in the same list.</summary>
internal sealed record GuideEntry(
    int Parent, string Label, long Count, long Holders, long[] Kinds, Sample[] Samples, Weighted<string>[] Links)
{
    /// <summary>In a graph, a sum of hashes of its nodes, by which equal sets are known.</summary>
    public long Fingerprint { get; init; }

    /// <summary>In a graph, whether any of them has an edge.</summary>
    public bool GoesOn { get; init; }
}

/// <summary>What is known of the nodes that one label path reaches.</summary>
internal sealed class PathFacts(int parent, string label)
{
    /// <summary>More are kept than shown, as some go with their documents.</summary>
    private const int SamplesKept = 6;
    private const int LongestSample = 60;

    public int Parent => parent;

    public string Label => label;

    public long Count { get; private set; }

    /// <summary>How many of the parent's nodes have this label.</summary>
    public long Holders { get; set; }

    /// <summary>By <see cref="ValueKind"/>.</summary>
    public long[] Kinds { get; } = new long[(int)ValueKind.Null + 1];

    public List<Sample> Samples { get; } = [];

    /// <summary>By where they lead.</summary>
    public WeightedRows<string> Links => field ??= new();

    /// <summary>In a graph, an earlier path to the very same nodes, which has their edges.</summary>
    public int? Same { get; set; }

    /// <summary>In a graph, whether its nodes have edges that were not followed.</summary>
    public bool IsCut { get; set; }

    public void AddNode(ValueKind kind, ReadOnlySpan<byte> text, int source, int weight)
    {
        Count += weight;
        Kinds[(int)kind] += weight;
        if (weight > 0 && !text.IsEmpty && (long)XxHash3.HashToUInt64(text) is var hash && Wants(hash))
        {
            var whole = Encoding.UTF8.GetString(text[..Math.Min(text.Length, 4 * (LongestSample + 1))]).EnumerateRunes().ToList();
            Keep(new Sample(hash, string.Concat(whole.Take(LongestSample)) + (whole.Count > LongestSample ? "…" : ""), source));
        }
    }

    public void Add(GuideEntry entry)
    {
        (Count, Holders) = (Count + entry.Count, Holders + entry.Holders);
        for (var kind = 0; kind < Kinds.Length; kind++) Kinds[kind] += entry.Kinds[kind];
        foreach (var sample in entry.Samples.Where(sample => Wants(sample.Hash))) Keep(sample);
        foreach (var (target, count) in entry.Links) Links.Add(target, count);
    }

    public GuideEntry ToEntry() => new(parent, label, Count, Holders, Kinds, [.. Samples], Links.ToArray());

    private bool Wants(long hash)
    {
        if (Samples.Count == SamplesKept && hash >= Samples[^1].Hash) return false;
        foreach (var known in Samples)
        {
            if (known.Hash == hash) return false;
        }

        return true;
    }

    private void Keep(Sample sample)
    {
        Samples.Insert(Samples.Count(known => known.Hash < sample.Hash), sample);
        if (Samples.Count > SamplesKept) Samples.RemoveAt(SamplesKept);
    }
}
