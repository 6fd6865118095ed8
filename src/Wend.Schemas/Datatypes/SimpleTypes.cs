using System.Collections.Concurrent;
using System.Xml.Schema;
using Wend.Graph;

namespace Wend.Schemas.Datatypes;

/// <summary>
/// The simple types of one XML Schema. System.Xml reads values as .NET would, which departs from the standard in patterns,
/// lengths, numbers, dates and URIs. So the facets are taken from it before it compiles, and values are judged here.
/// </summary>
internal sealed class SimpleTypes(Limits limits)
{
    // A part that is included in two namespaces is copied, and the copies share their collections.
    private readonly Dictionary<XmlSchemaObjectCollection, XmlSchemaFacet[]> _facets = [];

    // System.Xml gives a type in a redefine the base of the type that it replaces, and so skips that one's facets.
    private readonly Dictionary<XmlSchemaType, XmlSchemaType?> _replaced = [];
    private readonly ConcurrentDictionary<XmlSchemaType, SimpleType?> _types = [];
    private readonly ConcurrentQueue<string> _warnings = [];

    public IEnumerable<string> Warnings => _warnings.Distinct();

    public void TakeFacets(XmlSchema schema)
    {
        foreach (var item in schema.Contents())
        {
            if (item is XmlSchemaRedefine { Schema: { } redefined } redefine) NoteReplaced(redefine, redefined);
            var facets = (item as XmlSchemaSimpleTypeRestriction)?.Facets ?? (item as XmlSchemaSimpleContentRestriction)?.Facets;
            if (facets is null || !_facets.TryAdd(facets, [.. facets.Cast<XmlSchemaFacet>()])) continue;

            // System.Xml needs white space to compare keys, and refuses a notation that has no choices.
            var isNotation = item is XmlSchemaSimpleTypeRestriction { BaseTypeName.Name: "NOTATION" };
            facets.Clear();
            foreach (var facet in _facets[facets].Where(facet => isNotation || facet is XmlSchemaWhiteSpaceFacet))
            {
                facets.Add(facet);
            }
        }
    }

    /// <summary>Once the schema is compiled, refuses a malformed facet or default, even if no document would meet it.</summary>
    public void Check(XmlSchema schema)
    {
        foreach (var item in schema.Contents())
        {
            var (type, preset) = item switch
            {
                XmlSchemaElement element => (element.ElementSchemaType, element.DefaultValue ?? element.FixedValue),
                XmlSchemaAttribute attribute => (attribute.AttributeSchemaType, attribute.DefaultValue ?? attribute.FixedValue),
                _ => (item as XmlSchemaType, null),
            };
            if (Of(type) is { } simple && preset is not null && simple.Read(preset, item.NamespaceOf) is { Demand: not null } bad)
            {
                throw item.Refusal(Wording.Fault("the default or fixed value", bad));
            }
        }
    }

    /// <summary>Null unless the type is simple or has simple content.</summary>
    public SimpleType? Of(XmlSchemaType? type) =>
        type?.Datatype is null ? null : _types.GetOrAdd(type, static (key, types) => types.Derive(key), this);

    private static SimpleType BuiltIn(XmlSchemaSimpleType type)
    {
        var name = type.QualifiedName.Name;
        if (type.Datatype!.Variety == XmlSchemaDatatypeVariety.List)
        {
            Bound notEmpty = new(new XmlSchemaMinLengthFacet { Value = "1" }, Value.OfCount(1));
            var item = BuiltIn(XmlSchemaType.GetBuiltInSimpleType(type.TypeCode));
            return new(name) { Item = item, WhiteSpace = WhiteSpace.Collapse, Restrictions = [new([], [], [notEmpty])] };
        }
        return name switch
        {
            "anySimpleType" or "untypedAtomic" or "string" => new(name) { Atom = XmlTypeCode.String },
            "normalizedString" => new(name) { Atom = type.TypeCode, WhiteSpace = WhiteSpace.Replace },
            "dayTimeDuration" or "yearMonthDuration" => BuiltIn(XmlSchemaType.GetBuiltInSimpleType(XmlTypeCode.Duration)),
            _ => new(name) { Atom = type.TypeCode, WhiteSpace = WhiteSpace.Collapse },
        };
    }

    private void NoteReplaced(XmlSchemaRedefine redefine, XmlSchema redefined)
    {
        var candidates = redefined.Contents().OfType<XmlSchemaSimpleType>().ToLookup(type => type.QualifiedName);
        foreach (var type in redefine.Items.OfType<XmlSchemaSimpleType>())
        {
            _replaced[type] = candidates[type.QualifiedName].FirstOrDefault(other => other != type);
        }
    }

    private SimpleType? Derive(XmlSchemaType type) => type switch
    {
        XmlSchemaSimpleType { SourceUri: null } builtIn => BuiltIn(builtIn),
        XmlSchemaSimpleType { Content: XmlSchemaSimpleTypeList list } =>
            new("a list") { Item = Of(list.BaseItemType), WhiteSpace = WhiteSpace.Collapse },
        XmlSchemaSimpleType { Content: XmlSchemaSimpleTypeUnion union } =>
            new("a union") { Members = [.. union.BaseMemberTypes!.Select(Of).OfType<SimpleType>()] },
        XmlSchemaSimpleType { Content: XmlSchemaSimpleTypeRestriction content } =>
            Restricted(_replaced.GetValueOrDefault(type) ?? type.BaseXmlSchemaType, content.Facets),
        XmlSchemaComplexType { ContentModel.Content: XmlSchemaSimpleContentRestriction content } =>
            Restricted(content.BaseType ?? type.BaseXmlSchemaType, content.Facets),
        _ => Of(type.BaseXmlSchemaType),
    };

    private SimpleType? Restricted(XmlSchemaType? type, XmlSchemaObjectCollection facets) => Of(type) is { } basis
        ? new FacetReader(basis, limits, (item, remark) => _warnings.Enqueue($"{item.Place()}: {remark}"))
            .Restrict(_facets[facets])
        : null;
}
