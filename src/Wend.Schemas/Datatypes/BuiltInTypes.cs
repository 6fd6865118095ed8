using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Schema;
using static System.Xml.Schema.XmlTypeCode;

namespace Wend.Schemas.Datatypes;

/// <summary>Gives the namespace of a prefix where a text stands, or null.</summary>
internal delegate string? Prefixes(string prefix);

/// <summary>The atomic types of XML Schema 1.0, part 2: which texts each takes, and what they mean.</summary>
internal static partial class BuiltInTypes
{
    private static readonly Dictionary<XmlTypeCode, (DecimalNumber? Least, DecimalNumber? Most)> Integers = new()
    {
        [Integer] = (null, null),
        [NonPositiveInteger] = Between(null, 0),
        [NegativeInteger] = Between(null, -1),
        [NonNegativeInteger] = Between(0, null),
        [PositiveInteger] = Between(1, null),
        [Long] = Between(long.MinValue, long.MaxValue),
        [Int] = Between(int.MinValue, int.MaxValue),
        [Short] = Between(short.MinValue, short.MaxValue),
        [XmlTypeCode.Byte] = Between(sbyte.MinValue, sbyte.MaxValue),
        [UnsignedLong] = Between(0, ulong.MaxValue),
        [UnsignedInt] = Between(0, uint.MaxValue),
        [UnsignedShort] = Between(0, ushort.MaxValue),
        [UnsignedByte] = Between(0, byte.MaxValue),
    };

    public static XmlTypeCode PrimitiveOf(XmlTypeCode type) => type switch
    {
        >= NormalizedString and <= Entity => XmlTypeCode.String,
        >= Integer and <= PositiveInteger => XmlTypeCode.Decimal,
        _ => type,
    };

    /// <summary>Null if the text, whose white space is already normalised, is not of the type.</summary>
    public static Value? Parse(XmlTypeCode type, string text, Prefixes prefixes)
    {
        object? content = type switch
        {
            XmlTypeCode.String or NormalizedString or Token => text,
            XmlTypeCode.Language => LanguageTag().IsMatch(text) ? text : null,
            NmToken => text != "" && text.All(IsNamePart) ? text : null,
            Name => IsName(text) ? text : null,
            NCName or Id or Idref or Entity => IsLocalName(text) ? text : null,
            QName or Notation => QualifiedNameOf(text, prefixes),
            AnyUri => UriFault().IsMatch(text) ? null : text,
            XmlTypeCode.Boolean => text switch { "true" or "1" => true, "false" or "0" => false, _ => null },
            XmlTypeCode.Decimal => DecimalNumber.Parse(text),
            >= Integer and <= PositiveInteger => IntegerOf(type, text),
            Float => (double?)(float?)DoubleOf(text),
            XmlTypeCode.Double => DoubleOf(text),
            HexBinary => text.Length % 2 == 0 && text.All(char.IsAsciiHexDigit) ? text.ToUpperInvariant() : null,
            Base64Binary => HexOfBase64(text.Replace(" ", "")),
            XmlTypeCode.Duration => Duration.Parse(text),
            _ => Moment.Parse(type, text),
        };
        return content is null ? null : new Value(PrimitiveOf(type), content);
    }

    public static bool IsNameStart(char character) => character == ':' || XmlConvert.IsStartNCNameChar(character);

    public static bool IsNamePart(char character) => character == ':' || XmlConvert.IsNCNameChar(character);

    private static bool IsName(string text) => text is [var first, ..] && IsNameStart(first) && text.All(IsNamePart);

    private static bool IsLocalName(string text) => IsName(text) && !text.Contains(':');

    private static XmlQualifiedName? QualifiedNameOf(string text, Prefixes prefixes) => text.Split(':', 2) switch
    {
        [var local] when IsLocalName(local) => new(local, prefixes("") ?? ""),
        [not "" and var prefix, var local] when IsLocalName(local) && prefixes(prefix) is { } space => new(local, space),
        _ => null,
    };

    private static (DecimalNumber?, DecimalNumber?) Between(Int128? least, Int128? most) =>
        (DecimalNumber.Parse($"{least}"), DecimalNumber.Parse($"{most}"));

    private static DecimalNumber? IntegerOf(XmlTypeCode type, string text)
    {
        var hasForbiddenSign = type is >= UnsignedLong and <= UnsignedByte && text is ['+' or '-', ..];
        if (hasForbiddenSign || text.Contains('.') || DecimalNumber.Parse(text) is not { } number) return null;
        var (least, most) = Integers[type];
        return least?.CompareTo(number) > 0 || most?.CompareTo(number) < 0 ? null : number;
    }

    private static double? DoubleOf(string text) => text switch
    {
        "INF" => double.PositiveInfinity,
        "-INF" => double.NegativeInfinity,
        "NaN" => double.NaN,
        _ => Scientific().IsMatch(text) ? double.Parse(text, CultureInfo.InvariantCulture) : null,
    };

    // The bits that pad the last byte must be zero, so a good text is just what its bytes would be written as.
    private static string? HexOfBase64(string text)
    {
        var bytes = new byte[text.Length / 4 * 3];
        return Convert.TryFromBase64String(text, bytes, out var count) && Convert.ToBase64String(bytes, 0, count) == text
            ? Convert.ToHexString(bytes, 0, count)
            : null;
    }

    [GeneratedRegex(@"\A[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*\z", RegexOptions.ExplicitCapture)]
    private static partial Regex LanguageTag();

    [GeneratedRegex(@"\A[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?\z", RegexOptions.ExplicitCapture)]
    private static partial Regex Scientific();

    /// <summary>What escaping cannot mend: a malformed escape, a second fragment, or a malformed scheme.</summary>
    [GeneratedRegex(@"%(?![0-9A-Fa-f]{2})|#[^#]*#|\A(?![A-Za-z][A-Za-z0-9+.-]*:)[^/?#:]*:")]
    private static partial Regex UriFault();
}
