using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Documents;

namespace Wend.Schemas.Checks;

/// <param name="Source">The document that holds the link.</param>
/// <param name="Number">Its position among that document's links.</param>
/// <param name="LacksSource">Whether the target's source is absent, and not merely the part that the fragment names.</param>
internal readonly record struct BrokenLink(int Source, int Number, bool LacksSource);

/// <summary>
/// Only the site of a link's target can tell whether it is broken, and only the site of its holder can describe it.
/// </summary>
internal static class BrokenLinks
{
    public static IEnumerable<BrokenLink> Into(Partition partition) => Among(partition.Inbound.All, partition);

    /// <summary>Those at one moment of a version that the version can have changed: from or into a changed source.</summary>
    public static IEnumerable<BrokenLink> Touched(SiteDelta delta, Partition partition) => Among(
        delta.Sources.SelectMany(source => partition.Inbound.From(source).Select(link => (source, link))
            .Concat(partition.Inbound.Into(source)))
            .Distinct(),
        partition);

    /// <summary>Null for a link that is not judged.</summary>
    public static Fault? FaultOf(BrokenLink broken, Document document, string name)
    {
        var link = document.Links[broken.Number];
        var (target, leniency) = (document.LinkTargets[link.Target], document.RuleOf(link.Target).Leniency);
        if (leniency.HasFlag(Leniency.NotJudged)) return null;
        if (broken.LacksSource)
        {
            var isKnown = IsAtHome(target, name) && !leniency.HasFlag(Leniency.Unread);
            return isKnown ? new(link.Holder, $"the link leads to {target}, which is absent") : null;
        }
        return leniency.HasFlag(Leniency.AnyFragment)
            ? null
            : new Fault(link.Holder, $"the link leads to '{link.Fragment}', which is not in {target}");
    }

    // Of another host, or of a scheme that names no file, nothing is known.
    public static bool IsAtHome(string target, string name)
    {
        var origin = target.AsSpan(0, SourceName.OriginLength(target));
        return SourceName.SchemeLength(target) == 0
            || (!origin.IsEmpty && origin.SequenceEqual(name.AsSpan(0, SourceName.OriginLength(name))));
    }

    private static IEnumerable<BrokenLink> Among(IEnumerable<(int Source, InboundLink Link)> links, Partition partition) =>
        from held in links
        let lacksSource = !partition.HasSource(held.Link.Target)
        where lacksSource || LacksFragment(held.Link, partition)
        select new BrokenLink(held.Source, held.Link.Number, lacksSource);

    // The inside of an image or a PDF is not kept.
    private static bool LacksFragment(InboundLink link, Partition partition) =>
        link.Fragment is { } fragment && partition.DocumentOf(link.Target)?.Content is { IsBare: false } document
            && document.Resolve(fragment).IsEmpty;
}
