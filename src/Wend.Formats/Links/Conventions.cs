namespace Wend.Formats.Links;

/// <summary>
/// The ways in which kinds of file link. Each looks at a tree, returns at once if that is not of its kind, and otherwise declares
/// links, anchors and aliases. They run in this order, and then the usual rules take the nodes that none has claimed.
/// </summary>
internal static class Conventions
{
    public static Action<LinkSet>[] All { get; } =
    [
        // Schemas and repositories.
        SchemaLinks.Declare,
        KustomizeLinks.Declare,
        MavenLinks.Declare,
        DeclaredLinks.Declare,

        // XML.
        XmlLinks.Declare,

        // The web.
        Redirects.Declare,
        WebPages.Declare,
        StyleSheets.Declare,
    ];
}
