using Wend.Graph;

namespace Wend.Formats.Links;

/// <summary>What the value of an attribute or member means for linking.</summary>
[Flags]
internal enum LinkRole
{
    None = 0,

    /// <summary>It names its owner.</summary>
    Id = 1,

    /// <summary>It lists ids of the same document.</summary>
    Idrefs = 2,
    Uri = 4,

    /// <summary>It lists pairs of a namespace and a URI, as <c>xsi:schemaLocation</c> does.</summary>
    UriPairs = 8,
}

internal static class LinkRoles
{
    private const string XLink = "http://www.w3.org/1999/xlink";
    private const string SchemaInstance = "http://www.w3.org/2001/XMLSchema-instance";

    public static LinkRole Of(Label label, ReadOptions options)
    {
        var usual = (label.Kind, label.Written, label.Local, label.Namespace) switch
        {
            (LabelKind.Member, "$ref", _, _) => LinkRole.Uri,
            (LabelKind.Member, "$anchor", _, _) => LinkRole.Id,
            (not LabelKind.Attribute, _, _, _) => LinkRole.None,
            (_, "@href" or "@xlink:href" or "@src" or "@conref" or "@schemaLocation", _, _) or (_, _, "@href", XLink) =>
                LinkRole.Uri,
            (_, _, "@schemaLocation", SchemaInstance) => LinkRole.UriPairs,
            (_, _, "@noNamespaceSchemaLocation", SchemaInstance) => LinkRole.Uri,
            (_, "@endterm" or "@linkends" or "@arearefs" or "@otherterm" or "@startref", _, _) => LinkRole.Idrefs,
            (_, "@id" or "@xml:id", _, _) => LinkRole.Id,
            (_, "@idref" or "@idrefs" or "@linkend", _, _) => LinkRole.Idrefs,
            _ => LinkRole.None,
        };
        return usual
            | (IsAmong(options.LinkNames, label) ? LinkRole.Uri : LinkRole.None)
            | (IsAmong(options.IdrefNames, label) ? LinkRole.Idrefs : LinkRole.None)
            | (IsAmong(options.IdNames, label) ? LinkRole.Id : LinkRole.None);
    }

    // Users may name an attribute with or without its @.
    private static bool IsAmong(IReadOnlyList<string> names, Label label) =>
        names.Count > 0 && names.Any(name => (label.Kind == LabelKind.Attribute ? "@" + name.TrimStart('@') : name) is var spelled
            && (spelled == label.Written || spelled == label.Local));
}
