using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Links;

/// <summary>
/// What a link step means, for searches, views and rules alike. A link is followed in two halves, which may be on two sites:
/// its holder's site knows where it <i>leaves</i> for, and its target's site where it <i>lands</i>.
/// </summary>
internal static class LinkMoves
{
    /// <summary>Lists the links that a forward step takes from a node, each with the fragment that is to be looked up.</summary>
    public static void Leaving(StoredDocument from, int node, LinkStep step, List<InboundLink> leaving)
    {
        leaving.Clear();
        if (step.FromDocument)
        {
            if (node == 0) LeavingDocument(from, leaving);
            return;
        }
        var links = from.Content.Links;
        for (var number = from.Content.FirstLinkFrom(node); number < links.Length && links[number].Holder == node; number++)
        {
            var (_, target, fragment) = links[number];
            leaving.Add(new InboundLink(number, node, from.TargetIds[target], step.ToDocument ? null : fragment));
        }
    }

    /// <summary>The nodes that a link comes to in a source that is not foreign: none if either is absent.</summary>
    public static ReadOnlySpan<int> Landing(GraphView view, int target, string? fragment) =>
        !view.OwnerOf(target)!.HasDocument(target) ? []
        : fragment is null ? [0]
        : view.OwnerOf(target)!.DocumentOf(target)!.Content.Resolve(fragment);

    /// <summary>The links into a source that is not foreign, each with the node that holds it, which may be.</summary>
    public static IEnumerable<(NodeId Holder, string? Fragment)> Entering(GraphView view, int target) =>
        view.OwnerOf(target)!.Inbound.Into(target)
            .Select(held => (NodeId.InDocument(held.Source, held.Link.Holder), held.Link.Fragment));

    /// <summary>Where <c>^=&gt;</c> or <c>^~&gt;</c> comes to along a link into a source, if it takes that link.</summary>
    public static NodeId? Origin(NodeId holder, int target, bool isFromDocument) =>
        !isFromDocument ? holder : holder.Source == target ? null : NodeId.InDocument(holder.Source, 0);

    /// <summary>What a forward step sends to the target's site, which alone can resolve a fragment.</summary>
    public static NodeId ForeignEnd(SiteLayout layout, int source, InboundLink link, LinkStep step) =>
        step.ToDocument || link.Fragment is null
            ? NodeId.InDocument(link.Target, 0)
            : NodeId.LinkEnd(source, link.Number, layout.SiteOf(link.Target));

    // Every target has a link, so a page of a thousand links to a few others costs a few.
    private static void LeavingDocument(StoredDocument from, List<InboundLink> leaving)
    {
        foreach (var target in from.TargetIds)
        {
            if (target != from.Id) leaving.Add(new InboundLink(Number: -1, Holder: 0, target, Fragment: null));
        }
    }
}
