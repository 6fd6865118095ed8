using System.Security;

namespace Wend.Tests.Schemas;

/// <summary>Writes small XML Schemas, in which the standard's namespace is the default and also has the prefix xs.</summary>
internal static class XsdText
{
    public static string Schema(string body) =>
        $"<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:xs='http://www.w3.org/2001/XMLSchema'>{body}</schema>";

    /// <summary>From words such as <c>string maxLength=2 pattern=a*</c>.</summary>
    public static string SimpleType(string words)
    {
        var facets = words.Split(' ')[1..].Select(word => word.Split('=', 2))
            .Select(facet => $"<{facet[0]} value='{Escaped(facet[1])}'/>");
        return $"<simpleType><restriction base='{words.Split(' ')[0]}'>{string.Concat(facets)}</restriction></simpleType>";
    }

    /// <summary>A schema for a root <c>r</c> that holds values of this type, each in a <c>v</c>.</summary>
    public static string OfValues(string words) => Schema(
        "<element name='r'><complexType><sequence maxOccurs='unbounded'>"
            + $"<element name='v'>{SimpleType(words)}</element></sequence></complexType></element>");

    /// <summary>Each value has a line, from the first on.</summary>
    public static string Values(IEnumerable<string> values) =>
        $"<r>{string.Concat(values.Select(value => $"<v>{Escaped(value)}</v>\n"))}</r>";

    private static string Escaped(string text) => SecurityElement.Escape(text).Replace("\n", "&#10;").Replace("\r", "&#13;");
}
