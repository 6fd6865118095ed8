using Wend.Formats.Xml;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>The links of XML's vocabularies. Those that know more of a node come first, and claim it.</summary>
internal static class XmlLinks
{
    private const string Xslt = "http://www.w3.org/1999/XSL/Transform";

    public static void Declare(LinkSet links)
    {
        if (links.Tree.Model != DocumentModel.Markup) return;
        var tree = new XmlTree(links);
        if (links.Context.Xml is { } facts)
        {
            DitaLinks.Declare(links, tree, facts);
            MSBuildLinks.Declare(links, tree);
            if (links.Tree.LabelOf(tree.Root).Namespace == Xslt) SpareResults(links, tree);
            new BookLinks(links, tree, facts).Declare();
        }
        foreach (var name in links.Context.Options.LinkNames)
        {
            if (name.Split("/@") is [var element, var attribute]) AddChosen(links, tree, element, "@" + attribute);
        }
    }

    // Apart from its imports, a stylesheet's links are those of what it writes, and are relative to wherever that goes.
    private static void SpareResults(LinkSet links, XmlTree tree)
    {
        foreach (var (holder, role) in links.UsualHolders)
        {
            var element = links.Tree.LabelOf(tree.ParentOf(holder));
            var isImport = element is { Namespace: Xslt, Local: "import" or "include" } || XmlFacts.IsInclude(element);
            if (isImport || links.IsClaimed(holder)) continue;
            links.Claim(holder);
            if (role.HasFlag(LinkRole.Uri)) links.AddUri(holder, links.ValueOf(holder), rule: LinkRule.NotJudged);
            else LinkCollector.AddUsual(links, holder, role, idRule: LinkRule.NotJudged);
        }
    }

    // For --link element/@attribute.
    private static void AddChosen(LinkSet links, XmlTree tree, string element, string attribute)
    {
        static bool Is(Label label, string name) => label.Written == name || label.Local == name;
        bool IsChosen(Label label) => Is(label, attribute) && !LinkRoles.Of(label, links.Context.Options).HasFlag(LinkRole.Uri);

        foreach (var holder in tree.Where(IsChosen))
        {
            if (links.IsClaimed(holder) || !Is(links.Tree.LabelOf(tree.ParentOf(holder)), element)) continue;
            links.Claim(holder);
            links.AddUri(holder, links.ValueOf(holder), links.Context.Xml is null ? null : tree.OwnBaseOf(holder));
        }
    }
}
