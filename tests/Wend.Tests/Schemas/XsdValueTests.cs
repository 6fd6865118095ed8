using System.Text.RegularExpressions;
using Wend.Graph;

namespace Wend.Tests.Schemas;

/// <summary>Each case is a type, some good values and some bad ones, by XML Schema 1.0, part 2.</summary>
public partial class XsdValueTests
{
    public static TheoryData<string, string, string> AgreedWithXmllint => new()
    {
        { "string pattern=[A-Z]{3}", "EUR", "EUR\n|\nEUR|EURO" },
        { "string pattern=$[0-9]+ pattern=a^b", "$12|a^b", "12|ab" },
        { "string pattern=^a$", "^a$", "a" },
        { "string pattern=[a-z😀-🙏]+", "hi|h😃", "🚀|H" },
        { "string pattern=.{2}", "𠮷田|a\u0085", "𠮷|a\r|a\n" },
        { "string pattern=[^a]😀?", "𠮷|b😀", "a|𠮷𠮷" },
        { @"string pattern=\s\S", " \u00A0|\n😀", "\u00A0a|  " },
        { @"string pattern=\d\w", "1a|𝟘+|٣😀", "1_|a1" },
        { @"string pattern=\i\c*", ":a-1|é", "1a|€" },
        { @"string pattern=\p{Lu}\P{L}\p{IsGreek}\p{IsGothic}", "𝐀1λ𐌰", "a1λ𐌰|A1λa" },
        { @"string pattern=[a-z-[aeiou]][+-]", "b-|z+", "a-|b," },
        { "string pattern=(a|bc){2,}|", "abc|", "a|b" },
        { "string length=2", "𠮷田|ab", "𠮷|abc" },
        { "token minLength=1 maxLength=3", " a  😀 ", "  |abcd" },
        { "string whiteSpace=collapse enumeration=a", " a\n", "\u00A0a" },
        { "NMTOKENS length=2", "a  1", "a|a ," },
        { "hexBinary length=1", "0f|0F", "0|0f0f" },
        { "base64Binary", "|AA==|Q U J D", "AB==|AAA" },
        { "anyURI", "|http://|a b|%41", "%zz|a#b#c|:a" },
        { "QName", "a|xml:a", "p:a|a:|1" },
        { "language", "en|de-CH-1996", "|abcdefghi" },
        { "boolean", "true|0", "TRUE|" },
        { "int", "+01|-2147483648", "1.0|2147483648|١|\u00A01" },
        { "nonNegativeInteger", "-0|+1", "-1" },
        { "decimal totalDigits=3 fractionDigits=1", "012.50|1.|.5", "1234|0.05|.|1e1" },
        { "decimal minExclusive=-1.5 maxInclusive=10", "-1.49|10.0|9", "-1.50|10.01|-2" },
        { "decimal enumeration=1.0", "1|+01", "2" },
        { "double", "INF|-INF|NaN|1e400|.5E-1", "+INF|Infinity|nan|1,000" },
        { "dateTime", "2021-06-30T24:00:00|-0044-03-15T12:00:00+14:00", "2021-06-30T24:00:01|2021-06-30T12:00:00+14:01" },
        { "dateTime maxInclusive=2021-06-30T12:00:00Z", "2021-06-30T14:00:00+02:00", "2021-06-30T12:00:00.00000001Z" },
        { "time", "24:00:00|12:00:00.5Z", "23:59:60|12:00|12:00:00z" },
        { "date", "2000-02-29|12021-01-01", "1900-02-29|0000-01-01|02021-01-01|2021-01" },
        { "gMonthDay", "--02-29", "--02-30" },
        { "gYear", "2021-05:00|-2021", "2021-05|21" },
        { "gMonth", "--06", "--06--" },
        { "duration", "P99999999999D|-PT1.5S", "P|P1YT|P1.5Y|P1W" },
        { "duration maxInclusive=P1M", "P27D|P0Y1M", "P30D|P32D" },
    };

    /// <summary>Here xmllint 2.9 departs from the standard, or stops at 24 digits.</summary>
    public static TheoryData<string, string, string> ByTheStandardAlone => new()
    {
        { "integer maxExclusive=100000000000000000000000000000000", new string('9', 32), "1" + new string('0', 32) },
        { "dateTime enumeration=2021-07-01T00:00:00", "2021-06-30T24:00:00", "2021-07-01T24:00:00|2021-07-01T00:00:00Z" },
        { "double minInclusive=0", "INF", "NaN|1e" },
        { "NMTOKENS", "a", "" },
        { @"string pattern=[\w-.]+", "a-b.c", "a,b" },
        { @"string pattern=\$\/\u0041", "$/A", "/A" },
    };

    [Theory, MemberData(nameof(AgreedWithXmllint)), MemberData(nameof(ByTheStandardAlone))]
    public void Just_the_bad_values_are_faults(string type, string good, string bad)
    {
        var answer = LocalSites.With(("a.xml", Document(good, bad))).Check("xsd 'f'.", XsdText.OfValues(type));
        Assert.Equal(LinesOfBad(good, bad), answer.Rows.Select(row => row.GetProperty("line").GetInt32()));
    }

    [Theory, MemberData(nameof(AgreedWithXmllint))]
    public async Task Xmllint_blames_the_same_values(string type, string good, string bad)
    {
        Repository.Require(File.Exists("/usr/bin/xmllint"), "the package libxml2-utils");
        using var folder = new Scratch();
        folder.Write("a.xsd", XsdText.OfValues(type));
        folder.Write("a.xml", Document(good, bad));
        var report = await Shell.RunAsync(folder.Folder, "xmllint --noout --schema a.xsd a.xml | cat");
        Assert.Equal(LinesOfBad(good, bad).Select(line => $"{line}"), Line().Matches(report).Select(at => at.Value).Distinct());
    }

    [Theory]
    [InlineData("string pattern=[A-Z]{3}", "EUR\n", @"v must match '[A-Z]{3}', not 'EUR\n'")]
    [InlineData("string maxLength=1", "𠮷田", "v must have at most 1 character, not '𠮷田'")]
    [InlineData("token enumeration=a enumeration=b", " c", "v must be 'a' or 'b', not 'c'")]
    [InlineData("int minExclusive=0", "0", "v must be more than 0, not '0'")]
    [InlineData("date", "today", "v must be a valid date, not 'today'")]
    public void A_fault_says_what_the_value_must_be(string type, string value, string reason) => Assert.Equal(
        [reason], LocalSites.With(("a.xml", XsdText.Values([value]))).Check("xsd 'f'.", XsdText.OfValues(type)).Reasons());

    [Theory]
    [InlineData("string pattern=(a", "a ) is missing")]
    [InlineData("string pattern=(?:a)", "has no (?")]
    [InlineData("string pattern=a+?", "repeats nothing")]
    [InlineData(@"string pattern=\ba", @"has no \b")]
    [InlineData("string pattern=[b-a]", "reversed")]
    [InlineData("string pattern=a{2,1}", "reversed")]
    [InlineData(@"string pattern=\p{IsNowhere}", "no category or block")]
    [InlineData("int maxLength=1", "does not apply")]
    [InlineData("byte maxInclusive=300", "must be a valid byte")]
    [InlineData("decimal totalDigits=0", "must be a valid positiveInteger")]
    [InlineData("int enumeration=x", "must be a valid int")]
    [InlineData("int minInclusive=3 maxInclusive=1", "conflicts with the one at f:1:")]
    public void A_malformed_facet_is_refused_with_its_place(string type, string complaint)
    {
        var message = Assert.Throws<ProblemException>(() => new LocalSites().Check("xsd 'f'.", XsdText.OfValues(type))).Message;
        Assert.StartsWith("f:1:", message);
        Assert.Contains(complaint, message);
    }

    [Theory]
    [InlineData("^[a-z]+", 1)]
    [InlineData("(a|b$)", 1)]
    [InlineData("$[0-9]+", 0)]
    [InlineData("[^a]+[$]", 0)]
    [InlineData(@"\^a\$", 0)]
    public void A_pattern_that_looks_anchored_gets_a_warning(string pattern, int count)
    {
        var answer = LocalSites.With(("a.xml", "<r/>")).Check("xsd 'f'.", XsdText.OfValues($"string pattern={pattern}"));
        Assert.Equal(count, answer.Outcome.Warnings.Count(warning => warning.Contains("^ and $ are plain characters")));
    }

    private static string Document(string good, string bad) => XsdText.Values($"{good}|{bad}".Split('|'));

    private static IEnumerable<int> LinesOfBad(string good, string bad) =>
        Enumerable.Range(good.Split('|').Length + 1, bad.Split('|').Length);

    [GeneratedRegex(@"(?<=^a\.xml:)\d+", RegexOptions.Multiline)]
    private static partial Regex Line();
}
