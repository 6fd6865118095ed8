using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>The links of XML's vocabularies. Those that know more of a node come first, and claim it.</summary>
internal static class XmlLinks
{
    public static void Declare(LinkSet links)
    {
        if (links.Tree.Model != DocumentModel.Markup) return;
        var tree = new XmlTree(links);
        if (links.Context.Xml is { } facts)
        {
            DitaLinks.Declare(links, tree, facts);
            MSBuildLinks.Declare(links, tree);
            new BookLinks(links, tree, facts).Declare();
        }
        foreach (var name in links.Context.Options.LinkNames)
        {
            if (name.Split("/@") is [var element, var attribute]) AddChosen(links, tree, element, "@" + attribute);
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
