using System.Xml.Linq;
using System.Xml.Schema;
using Wend.Engine.XPath;
using Wend.Graph;

namespace Wend.Schemas.Datatypes;

/// <summary>What System.Xml's model of a schema does not tell directly.</summary>
internal static class SchemaObjects
{
    /// <summary>The schema and all that it holds, includes and imports, each once.</summary>
    public static List<XmlSchemaObject> Contents(this XmlSchema schema)
    {
        List<XmlSchemaObject> found = [schema];
        HashSet<XmlSchemaObject> seen = [schema];
        for (var at = 0; at < found.Count; at++) found.AddRange(ChildrenOf(found[at]).OfType<XmlSchemaObject>().Where(seen.Add));
        return found;
    }

    /// <summary>As <see cref="Prefixes"/>.</summary>
    public static string? NamespaceOf(this XmlSchemaObject item, string prefix)
    {
        for (var scope = item; scope is not null; scope = scope.Parent)
        {
            if (Array.Find(scope.Namespaces.ToArray(), known => known.Name == prefix) is { } declared) return declared.Namespace;
        }
        return prefix == "xml" ? XNamespace.Xml.NamespaceName : null;
    }

    public static string Place(this XmlSchemaObject item) => $"{FileOf(item)}:{item.LineNumber}:{item.LinePosition}";

    public static ProblemException Refusal(this XmlSchemaObject item, string reason) =>
        ProblemException.BadInput(reason, new TextPosition(item.LineNumber, item.LinePosition)).In(FileOf(item));

    private static string FileOf(XmlSchemaObject item) => PartAddress.NameOf(new Uri(item.SourceUri!));

    private static XmlSchemaObject?[] ChildrenOf(XmlSchemaObject item) => item switch
    {
        XmlSchema schema => [.. schema.Includes, .. schema.Items],
        XmlSchemaRedefine redefine => [redefine.Schema, .. redefine.Items],
        XmlSchemaExternal external => [external.Schema],
        XmlSchemaElement element => [element.SchemaType],
        XmlSchemaAttribute attribute => [attribute.SchemaType],
        XmlSchemaAttributeGroup group => [.. group.Attributes],
        XmlSchemaGroup group => [group.Particle],
        XmlSchemaGroupBase particles => [.. particles.Items],
        XmlSchemaComplexType type => [type.ContentModel?.Content, type.Particle, .. type.Attributes],
        XmlSchemaComplexContentExtension content => [content.Particle, .. content.Attributes],
        XmlSchemaComplexContentRestriction content => [content.Particle, .. content.Attributes],
        XmlSchemaSimpleContentExtension content => [.. content.Attributes],
        XmlSchemaSimpleContentRestriction content => [content.BaseType, .. content.Attributes],
        XmlSchemaSimpleType type => [type.Content],
        XmlSchemaSimpleTypeRestriction content => [content.BaseType],
        XmlSchemaSimpleTypeList content => [content.ItemType],
        XmlSchemaSimpleTypeUnion content => [.. content.BaseTypes],
        _ => [],
    };
}
