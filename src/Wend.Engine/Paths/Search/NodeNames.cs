using System.Text;
using Wend.Engine.Paths.Links;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Search;

/// <summary>Finds the nodes that users name: a document, a node id, an anchor, or a graph node.</summary>
internal static class NodeNames
{
    /// <summary>The nodes with that name among those that are not foreign.</summary>
    public static List<NodeId> Find(GraphView view, string name)
    {
        List<NodeId> found = [];
        if (view.NodeIdBound > 0) AddGraphNodes(view, name, found);
        if (view.HasDocuments) AddDocumentNodes(view, name, found);
        if (view.HasDocuments && (found is [] || IsStandIn(view, found[0]))) AddStandIns(view, name, found);
        return found;
    }

    /// <summary>The name of the source or graph node that a name most likely leads to, as it is stored.</summary>
    public static string PlaceIn(string name) => GraphSpellings(name).Skip(1).FirstOrDefault()
        ?? SourceSpellings(name.LastIndexOf('#') is > 0 and var mark ? name[..mark] : name).Last();

    public static string WarningOfAbsent(string name) => $"no document or node is named '{name}'";

    private static void AddGraphNodes(GraphView view, string name, List<NodeId> found)
    {
        foreach (var spelling in GraphSpellings(name))
        {
            var utf8 = Encoding.UTF8.GetBytes(spelling);
            if (OwnerOf(view, utf8) is { } owner && owner.NodeNames.Find(utf8) is >= 0 and var slot && owner.HasGraphNode(slot))
            {
                found.Add(NodeId.OfGraph(view.Layout.IdOf(owner.Site, slot)));
            }
        }
    }

    // A source's name may itself hold '#', so each one is tried as the start of the path.
    private static void AddDocumentNodes(GraphView view, string name, List<NodeId> found)
    {
        for (var end = name.Length; end > 0; end = name.LastIndexOf('#', end - 1))
        {
            foreach (var spelling in SourceSpellings(name[..end]))
            {
                var utf8 = Encoding.UTF8.GetBytes(spelling);
                if (OwnerOf(view, utf8)?.FindDocument(utf8) is not { } document) continue;
                ReadOnlySpan<int> nodes = end >= name.Length - 1 ? [0] : NodePaths.Find(document.Content, name[(end + 1)..]);
                foreach (var node in nodes) found.Add(NodeId.InDocument(document.Id, node));
            }
        }
    }

    private static bool IsStandIn(GraphView view, NodeId node) =>
        !node.IsGraphNode && ReferenceEquals(view.DocumentOf(node).Content, AbsentStarts.Nothing);

    private static void AddStandIns(GraphView view, string name, List<NodeId> found) => found.AddRange(
        from alias in SourceSpellings(name).SelectMany(NameAliases.NamesOf).Distinct().Select(Encoding.UTF8.GetBytes)
        let document = OwnerOf(view, alias)?.FindDocument(alias)
        where ReferenceEquals(document?.Content, AbsentStarts.Nothing)
        select NodeId.InDocument(document!.Id, 0));

    private static Partition? OwnerOf(GraphView view, byte[] name) => view.PartitionAt(view.Layout.SiteOfName(name));

    private static IEnumerable<string> GraphSpellings(string name)
    {
        yield return name;
        if (name is ['<', .. var iri, '>']) yield return iri;
        if (name.StartsWith('"') && name.LastIndexOf("\"@", StringComparison.Ordinal) is > 0 and var tag)
        {
            yield return name[..tag] + name[tag..].ToLowerInvariant();
        }
    }

    // As a shell completes it: ./site/index.html.
    private static IEnumerable<string> SourceSpellings(string name)
    {
        yield return name;
        if (SourceName.OriginLength(name) == 0 && SourceName.Normalise(name) is var normal && normal != name) yield return normal;
    }
}
