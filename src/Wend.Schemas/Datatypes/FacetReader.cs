using System.Xml.Schema;
using Wend.Graph;

namespace Wend.Schemas.Datatypes;

/// <summary>Derives a type from a base by facets, and refuses those that do not suit the base or each other.</summary>
internal sealed class FacetReader(SimpleType basis, Limits limits, Action<XmlSchemaObject, string> warn)
{
    private static readonly SimpleType Count =
        new("nonNegativeInteger") { Atom = XmlTypeCode.NonNegativeInteger, WhiteSpace = WhiteSpace.Collapse };

    private static readonly SimpleType Positive = Count with { Name = "positiveInteger", Atom = XmlTypeCode.PositiveInteger };

    private readonly List<Bound> _bounds = [];

    /// <exception cref="ProblemException">A facet is malformed.</exception>
    public SimpleType Restrict(XmlSchemaFacet[] facets)
    {
        List<XsdPattern> patterns = [];
        List<Reading> choices = [];
        var whiteSpace = basis.WhiteSpace;
        foreach (var facet in facets)
        {
            if (facet.Value is null) throw facet.Refusal("the facet has no value");
            switch (facet)
            {
                case XmlSchemaWhiteSpaceFacet: whiteSpace = Enum.Parse<WhiteSpace>(facet.Value, ignoreCase: true); break;
                case XmlSchemaPatternFacet: patterns.Add(PatternOf(facet)); break;
                case XmlSchemaEnumerationFacet: choices.Add(Valid(facet, basis.Read(facet.Value, facet.NamespaceOf))); break;
                default: _bounds.Add(BoundOf(facet)); break;
            }
        }
        if (patterns.Count + choices.Count + _bounds.Count == 0) return basis with { WhiteSpace = whiteSpace };
        Restriction restriction = new([.. patterns], [.. choices], [.. _bounds]);
        return basis with { WhiteSpace = whiteSpace, Restrictions = [.. basis.Restrictions, restriction] };
    }

    private static Reading Valid(XmlSchemaFacet facet, Reading reading) =>
        reading.Demand is null ? reading : throw facet.Refusal(Wording.Fault("the facet's value", reading));

    private XsdPattern PatternOf(XmlSchemaFacet facet)
    {
        try
        {
            var pattern = new XsdPattern(facet.Value!, limits);
            if (pattern.LooksAnchored)
            {
                warn(facet, $"in the pattern {Wording.Quoted(pattern.Text)}, ^ and $ are plain characters; "
                    + "leave them out, since a pattern always matches the whole value");
            }
            return pattern;
        }
        catch (FormatException error)
        {
            throw facet.Refusal($"the pattern {Wording.Quoted(facet.Value!)} is malformed: {error.Message}");
        }
    }

    private Bound BoundOf(XmlSchemaFacet facet)
    {
        var measure = Bound.MeasureOf(facet);
        if (!Has(measure)) throw facet.Refusal($"the facet does not apply to a type that derives from {basis.Name}");
        var type = measure switch { Measure.Value => basis, Measure.Digits => Positive, _ => Count };
        var bound = new Bound(facet, Valid(facet, type.ReadUnrestricted(facet.Value!, facet.NamespaceOf)).Value);

        var inherited = basis.Restrictions.SelectMany(restriction => restriction.Bounds);
        bool Clashes(Bound own) => own.Side == bound.Side || own.RulesOut(bound.Limit);
        bool IsLoosened(Bound old) =>
            old.RulesOut(bound.Limit) || (old.Facet.IsFixed && old.Side == bound.Side && old.Limit != bound.Limit);
        var obstacle = _bounds.Where(Clashes).Concat(inherited.Where(IsLoosened)).FirstOrDefault(old => old.Measure == measure);
        return obstacle is null
            ? bound
            : throw facet.Refusal($"the facet conflicts with the one at {obstacle.Facet.Place()}");
    }

    private bool Has(Measure measure) => BuiltInTypes.PrimitiveOf(basis.Atom) switch
    {
        XmlTypeCode.None => measure == Measure.Length && basis.Item is not null,
        XmlTypeCode.Boolean => false,
        XmlTypeCode.Decimal => measure != Measure.Length,
        >= XmlTypeCode.Float and <= XmlTypeCode.GMonth => measure == Measure.Value,
        _ => measure == Measure.Length,
    };
}
