using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Wend.Engine.Values;

/// <summary>What the name of an RDF literal says besides its text.</summary>
internal static partial class Literals
{
    private const string Xsd = "http://www.w3.org/2001/XMLSchema#";
    private const string LangString = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";

    /// <summary>What <c>lang()</c> or <c>datatype()</c> gives. Null if the name is no literal's.</summary>
    public static string? PartOf(string function, ReadOnlySpan<byte> name) =>
        function == "lang" ? LanguageOf(name) : DatatypeOf(name);

    /// <summary>Its language tag, which may be empty. Null if the name is no literal's.</summary>
    public static string? LanguageOf(ReadOnlySpan<byte> name) => SuffixOf(name) switch
    {
        null => null,
        ['@', .. var tag] => tag.Split("--")[0],
        _ => "",
    };

    /// <summary>The IRI of its datatype. Null if the name is no literal's.</summary>
    public static string? DatatypeOf(ReadOnlySpan<byte> name) => SuffixOf(name) switch
    {
        null => null,
        "" => Xsd + "string",
        ['^', '^', '<', .. var iri, '>'] => iri,
        _ => LangString,
    };

    /// <summary>Whether its datatype is that of a date, or of a date and a time.</summary>
    public static bool MayBeMoment(ReadOnlySpan<byte> name) =>
        name.EndsWith("XMLSchema#date>"u8) || name.EndsWith("XMLSchema#dateTime>"u8) || name.EndsWith("#dateTimeStamp>"u8);

    /// <summary>A text that does not fit its datatype has no type here, and compares as text.</summary>
    public static LiteralType TypeOf(ReadOnlySpan<byte> name, string text)
    {
        if (!name.EndsWith((byte)'>') || DatatypeOf(name) is not { } iri || !iri.StartsWith(Xsd, StringComparison.Ordinal))
        {
            return LiteralType.None;
        }
        return iri.AsSpan(Xsd.Length) switch
        {
            "date" or "dateTime" or "dateTimeStamp" when InstantOf(text) is not null => LiteralType.Moment,
            var local when NumericType().IsMatch(local) && Value.Of(text).IsNumeric => LiteralType.Number,
            _ => LiteralType.None,
        };
    }

    /// <summary>
    /// A date or a date and time as its instant in UTC, spelt so that instants sort as texts. Without a zone it is taken to be in
    /// UTC. Null if the text is neither.
    /// </summary>
    public static string? InstantOf(string text)
    {
        if (text is not [>= '0' and <= '9', _, _, _, '-', ..] || Moment().Match(text) is not { Success: true } parts) return null;

        string Part(string name, string usual) => parts.Groups[name].Success ? parts.Groups[name].Value : usual;
        var isEndOfDay = Part("time", "") == "24:00:00";
        var whole = $"{Part("date", "")}T{(isEndOfDay ? "00:00:00" : Part("time", "00:00:00"))}{Part("zone", "Z")}";
        if (!DateTimeOffset.TryParse(whole, CultureInfo.InvariantCulture, out var moment) || moment.Year == 9999) return null;

        var instant = moment.UtcDateTime.AddDays(isEndOfDay ? 1 : 0);
        return instant.ToString("s", CultureInfo.InvariantCulture) + Part("fraction", "").TrimEnd('0').TrimEnd('.');
    }

    private static string? SuffixOf(ReadOnlySpan<byte> name)
    {
        var close = name.StartsWith((byte)'"') ? name.LastIndexOf((byte)'"') : 0;
        var suffix = close > 0 ? Encoding.UTF8.GetString(name[(close + 1)..]) : null;
        return suffix is "" or ['@', ..] or ['^', '^', '<', .., '>'] ? suffix : null;
    }

    [GeneratedRegex(@"\A(decimal|double|float|(non)?([pP]ositive|[nN]egative)Integer|integer|long|int|short|byte|unsigned\w+)\z")]
    private static partial Regex NumericType();

    [GeneratedRegex(@"\A(?<date>[0-9]{4}-[0-9]{2}-[0-9]{2})(T(?<time>[0-9]{2}:[0-9]{2}:[0-9]{2})(?<fraction>\.[0-9]+)?)?"
        + @"(?<zone>Z|[-+][0-9]{2}:[0-9]{2})?\z")]
    private static partial Regex Moment();
}
