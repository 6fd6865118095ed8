using System.Xml.Linq;
using System.Xml.Schema;
using Wend.Engine.XPath;
using Wend.Graph;

namespace Wend.Schemas.Checks;

/// <summary>
/// Compiling an XML Schema cannot be stopped, and writes out each group and base type where it is used. So what that would come
/// to is checked first.
/// </summary>
internal sealed class XsdSize(Limits limits)
{
    /// <summary>A content model's automaton can have a move for each pair of its particles, so a particle weighs many.</summary>
    private const int MovesPerParticle = 50;

    private static readonly XNamespace Xs = XmlSchema.Namespace;

    private readonly Definitions _definitions = new(limits);
    private int _anonymousCount;

    /// <summary>The characters of the names and values in all the parts, with their entities written out.</summary>
    public long Length { get; private set; }

    public void Add(XElement schema)
    {
        var target = schema.Attribute("targetNamespace")?.Value ?? "";
        foreach (var element in schema.Descendants())
        {
            Length += element.Name.LocalName.Length + element.Attributes().Sum(attribute => (long)attribute.Value.Length);
            if (KindOf(element) is not { } kind) continue;
            var name = element.Attribute("name")?.Value.Trim() ?? $"#{_anonymousCount++}";
            XElement[] parts = [.. PartsOf(element)];
            var particleCount = parts.Count(part => part.Name.LocalName is "element" or "any" or "group" or "attribute"
                or "attributeGroup" or "union");
            _definitions.Add($"{kind} {target} {name}", particleCount * MovesPerParticle, parts.SelectMany(UsesOf));
        }
    }

    public void Check() => _definitions.Check(Limit.AutomatonSize);

    /// <summary>Null if the element defines nothing that is written out.</summary>
    private static string? KindOf(XElement element) => element.Name.Namespace != Xs ? null : element.Name.LocalName switch
    {
        "complexType" or "simpleType" => "type",
        "group" or "attributeGroup" when element.Attribute("name") is not null => element.Name.LocalName,
        _ => null,
    };

    // What is inside an element's declaration is a content model of its own.
    private static IEnumerable<XElement> PartsOf(XElement definition) =>
        definition.Elements().Where(part => part.Name.Namespace == Xs && part.Name.LocalName != "annotation")
            .SelectMany(part => part.Name.LocalName == "element" ? [part] : PartsOf(part).Prepend(part));

    private static IEnumerable<string> UsesOf(XElement part)
    {
        var (kind, attribute) = part.Name.LocalName switch
        {
            "group" or "attributeGroup" => (part.Name.LocalName, "ref"),
            "list" => ("type", "itemType"),
            "union" => ("type", "memberTypes"),
            _ => ("type", "base"),
        };
        var names = part.Attribute(attribute)?.Value.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries) ?? [];
        return names.Select(name => name.Split(':') is [not "" and var prefix, var local]
            ? $"{kind} {part.GetNamespaceOfPrefix(prefix)} {local}"
            : $"{kind} {part.GetDefaultNamespace()} {name}");
    }
}
