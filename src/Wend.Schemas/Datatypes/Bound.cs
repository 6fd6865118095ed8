using System.Xml.Schema;

namespace Wend.Schemas.Datatypes;

internal enum Measure
{
    Value,
    Length,
    Digits,
    FractionDigits,
}

/// <summary>A facet that compares some measure of a value with a limit.</summary>
internal sealed record Bound(XmlSchemaFacet Facet, Value Limit)
{
    public Measure Measure => MeasureOf(Facet);

    public bool IsExclusive => Facet is XmlSchemaMinExclusiveFacet or XmlSchemaMaxExclusiveFacet;

    /// <summary>1 if the measure may be above the limit, -1 if below, and 0 if neither.</summary>
    public int Side => Facet switch
    {
        XmlSchemaLengthFacet => 0,
        XmlSchemaMinLengthFacet or XmlSchemaMinInclusiveFacet or XmlSchemaMinExclusiveFacet => 1,
        _ => -1,
    };

    public static Measure MeasureOf(XmlSchemaFacet facet) => facet switch
    {
        XmlSchemaLengthFacet or XmlSchemaMinLengthFacet or XmlSchemaMaxLengthFacet => Measure.Length,
        XmlSchemaTotalDigitsFacet => Measure.Digits,
        XmlSchemaFractionDigitsFacet => Measure.FractionDigits,
        _ => Measure.Value,
    };

    public bool Admits(Value value) =>
        Measured(value) is not { } measured
            || (measured.CompareTo(Limit) is { } order && (order == 0 ? !IsExclusive : Math.Sign(order) == Side));

    /// <summary>Whether a limit of the same measure lies on the wrong side of this one.</summary>
    public bool RulesOut(Value limit) => limit.CompareTo(Limit) is { } order and not 0 && Math.Sign(order) != Side;

    public string DemandOn(Value value)
    {
        var relation = (Side, IsExclusive) switch
        {
            (0, _) => "exactly",
            (1, true) => "more than",
            (1, false) => "at least",
            (_, true) => "less than",
            _ => "at most",
        };
        var limit = Facet.Value!.Trim();
        var unit = (Measure, value.Primitive) switch
        {
            (Measure.Length, XmlTypeCode.None) => "item",
            (Measure.Length, XmlTypeCode.HexBinary or XmlTypeCode.Base64Binary) => "byte",
            (Measure.Length, _) => "character",
            (Measure.Digits, _) => "digit",
            _ => "decimal place",
        };
        return Measure == Measure.Value ? $"be {relation} {limit}" : $"have {relation} {limit} {unit}{(limit == "1" ? "" : "s")}";
    }

    private Value? Measured(Value value) => (Measure, value.Content) switch
    {
        (Measure.Length, _) => value.Length is { } length ? Value.OfCount(length) : null,
        (Measure.Digits, DecimalNumber number) => Value.OfCount(number.Whole.Length + number.Fraction.Length),
        (Measure.FractionDigits, DecimalNumber number) => Value.OfCount(number.Fraction.Length),
        _ => value,
    };
}
