using System.Xml.Schema;

namespace Wend.Schemas.Datatypes;

/// <summary>What a text means under a simple type. Texts such as <c>1.0</c> and <c>+1</c> have equal values.</summary>
/// <param name="Primitive">Values of two primitive types are never equal. It is <c>None</c> for a list.</param>
/// <param name="Content">Anything with equality by value.</param>
internal readonly record struct Value(XmlTypeCode Primitive, object Content)
{
    /// <summary>In items, bytes or characters. Null where the standard lets every length pass.</summary>
    public int? Length => Content switch
    {
        ValueList list => list.Items.Length,
        string hex when Primitive is XmlTypeCode.HexBinary or XmlTypeCode.Base64Binary => hex.Length / 2,
        string text => text.Length - text.Count(char.IsLowSurrogate),
        _ => null,
    };

    public static Value OfCount(int count) => new(XmlTypeCode.Decimal, DecimalNumber.Parse($"{count}")!);

    /// <summary>Null if neither comes first and they are not equal, as with a month and 30 days.</summary>
    public int? CompareTo(Value other) => (Content, other.Content) switch
    {
        (DecimalNumber one, DecimalNumber two) => one.CompareTo(two),
        (double one, double two) when double.IsNaN(one) == double.IsNaN(two) => one.CompareTo(two),
        (Moment one, Moment two) => one.CompareTo(two),
        (Duration one, Duration two) => one.CompareTo(two),
        _ => null,
    };
}

internal sealed record ValueList(Value[] Items)
{
    public bool Equals(ValueList? other) => other is not null && Items.SequenceEqual(other.Items);

    public override int GetHashCode() => Items.Aggregate(0, HashCode.Combine);
}
