using System.IO.Compression;
using System.Text;
using Wend.Formats;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Tests.Formats;

public class BadInputTests
{
    public static TheoryData<string, string> Samples => new()
    {
        { "a.xml", "<r>\n<a>Zoë €</a>\n</r>" },
        { "a.html", "<p>\n<a>Zoë €</a>" },
        { "a.json", "{\n\"a\": \"Zoë €\"}" },
        { "a.jsonl", "{\"a\": \"Zoë €\"}\n" },
        { "a.yaml", "b: 1\na: Zoë €\n" },
        { "a.csv", "a,b\nZoë €,1\n" },
        { "a.tsv", "a\tb\nZoë €\t1\n" },
        { "a.ssd", "{b: 1,\na: \"Zoë €\"}" },
        { "a.nt", "<x:s> <x:/a> \"Zoë €\" .\n" },
        { "a.ttl", "<x:s>\n<http://x/a> \"Zoë €\" .\n" },
        { "a.edges", "s,a,Zoë €\n" },
        { "a.toml", "[t]\na = 'Zoë €'\n" },
        { "a.nq", "<x:s> <x:/a> \"Zoë €\" <x:g> .\n" },
        { "a.trig", "<x:g> {\n<x:s> <http://x/a> \"Zoë €\" }\n" },
    };

    [Theory, MemberData(nameof(Samples))]
    public void Files_as_people_save_them_give_the_same_answer(string name, string text)
    {
        static byte[] Marked(Encoding encoding, string text) => [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
        (string Name, byte[] Bytes)[] variants =
        [
            (name, Marked(Encoding.UTF8, text)),
            (name, Marked(Encoding.Unicode, text)),
            (name, Marked(Encoding.BigEndianUnicode, text)),
            (name, Marked(Encoding.UTF32, text)),
            (name, Encoding.Unicode.GetBytes(text)),
            (name.ToUpperInvariant(), Encoding.UTF8.GetBytes(text.Replace("\n", "\r\n"))),
            (name + ".gz", Gzip(Encoding.UTF8.GetBytes(text))),
        ];

        Assert.All(
            variants, variant => Assert.Equal(["Zoë €"], new LocalSites().Put(variant.Name, variant.Bytes).Ask("_*.a").Values));
        var legacy = new LocalSites { Options = new ReadOptions { Encoding = "cp1252" } }.Put(
            name, EncodingDetection.Windows1252.GetBytes(text));
        Assert.Equal(["Zoë €"], legacy.Ask("_*.a").Values);
    }

    [Theory]
    [InlineData("a.xml", "<?xml version='1.0' encoding='Shift_JIS'?><a>日本</a>", "shift_jis", "日本")]
    [InlineData("a.html", "<meta charset=utf-16><a>é</a>", "utf-8", "é")]
    [InlineData(
        "a.html",
        "<!-- <meta charset=utf-8> --><meta http-equiv=Content-Type content='text/html; charset=koi8-r'><a>мир</a>",
        "koi8-r",
        "мир")]
    public void A_declared_encoding_is_used(string name, string text, string encoding, string value) =>
        Assert.Equal([value], new LocalSites().Put(name, EncodingDetection.Named(encoding).GetBytes(text)).Ask("_*.a").Values);

    [Fact]
    public void An_undeclared_legacy_code_page_is_read_as_windows_1252_with_a_warning()
    {
        var sites = new LocalSites().Put(
            "a.csv", EncodingDetection.Windows1252.GetBytes("a\n" + string.Concat(Enumerable.Repeat("x\n", 40_000)) + "Zoë\n"));

        Assert.Equal(["Zoë"], sites.Ask("row.a[. != \"x\"]").Values);
        Assert.StartsWith("a.csv: line 40002 is not UTF-8", Assert.Single(sites.Warnings));
    }

    [Theory]
    [InlineData("windows-1251", "Москва")]
    [InlineData("gbk", "北京")]
    public void Another_undeclared_code_page_is_not_guessed(string encoding, string text) => Assert.StartsWith(
        "a.csv:2:1: bytes that are not utf-8; --encoding",
        Assert.Throws<ProblemException>(
            () => new LocalSites().Put("a.csv", EncodingDetection.Named(encoding).GetBytes($"a\n{text}\n"))).Message);

    [Fact]
    public void A_character_may_straddle_any_buffer()
    {
        var text = string.Concat(Enumerable.Repeat("é€😀", 40_000));

        Assert.Equal([text], LocalSites.With(("a.json", $"\"{text}\"")).Ask("()").Values);
    }

    [Theory]
    [InlineData("a;b\r\n1,5;2\r\n")]
    [InlineData("sep=;\na;b\n1,5;2\n")]
    [InlineData("\n\na,b\n\n,\n\"1,5\",2\n\n")]
    [InlineData("Final report\n\na;b\n1,5;2\n")]
    [InlineData("Report;\n;\na;b\n1,5;2\n")]
    [InlineData(" a , b \n \"1,5\" , 2,\n")]
    [InlineData("a|b\r1,5|2\r")]
    public void A_table_is_found_whatever_its_separator_title_or_blank_rows(string text)
    {
        var answer = LocalSites.With(("t.csv", text)).Ask("row.(a|b)");

        Assert.Equal(["t.csv#/0/a", "t.csv#/0/b"], answer.Nodes);
        Assert.Equal(["1,5", "2"], answer.Values);
    }

    [Theory]
    [InlineData("a.xml", "<a>\n  <b></a>", "a.xml:2:8: The 'b' start tag")]
    [InlineData("a.xml", "", "a.xml:1:1: Root element is missing")]
    [InlineData(
        "a.xml",
        "<!DOCTYPE a SYSTEM 'far.dtd'>\n<a>&x;</a>",
        "a.xml:2:5: Reference to undeclared entity 'x'. The DTD 'far.dtd' was not read")]
    [InlineData(
        "a.xml",
        "<!DOCTYPE a [<!ENTITY x SYSTEM 'secret.txt'>]>\n<a>&x;</a>",
        "a.xml:2:2: the external entity 'secret.txt' is not read")]
    [InlineData("a.json", "{\n \"é\": 1 2}", "a.json:2:9: '2' is invalid")]
    [InlineData("a.json", "[1]\n[2]", "a.json:2:1: text follows the JSON value")]
    [InlineData("a.json", "[\"\\ud800\"]", "a.json:1:2: a \\u escape")]
    [InlineData("a.json", "[NaN]", "a.json:1:2: JSON has no NaN")]
    [InlineData("a.json", "", "a.json:1:1: there is no JSON value")]
    [InlineData("a.jsonl", "{}\n{\"a\":", "a.jsonl:2:")]
    [InlineData("a.yaml", "a: 1\n b: 2", "a.yaml:")]
    [InlineData("a.yaml", "a: &x [*x]", "a.yaml:1:8: the alias 'x' is inside its own anchor")]
    [InlineData("a.yaml", "a: 1\na: 2", "a.yaml:2:1: the key 'a' occurs twice")]
    [InlineData("a.yaml", "a: 1\nb:\n  c:\n\td: 2\ne: 3\n", "a.yaml:4:")]
    [InlineData("a.yaml", "a: 1\nb: x\n\tc: 2\ne: 3\n", "a.yaml:3:")]
    [InlineData("a.yaml", "a: |\n  x\n\ty\ne: 3\n", "a.yaml:3:")]
    [InlineData("a.toml", "a = 1\nb = ", "a.toml:2:")]
    [InlineData("a.toml", "[t]\na = 1\n[t]\n", "a.toml:3:")]
    [InlineData("a.nq", "<x:s> <x:p> <x:o> <x:g> .\n<x:s> <x:p> <x:o> 1 .", "a.nq:2:")]
    [InlineData("a.trig", "<x:g> {\n<x:s> <x:p> }", "a.trig:2:")]
    [InlineData("a.edges", "# note\n1 2\n2 3\n% note\n3\n", "a.edges:5:")]
    [InlineData("a.csv", "a,b\n1,2\n1,2,3\n", "a.csv:3:5: this row has more cells")]
    [InlineData("a.csv", "a,b\n1,\"2\n3,4\n", "a.csv:2:3: this quote is never closed")]
    [InlineData("a.csv", "a,b\n\"1\",5\" disk\n3,4\" disk\n", "a.csv:2:5: a quote inside a cell")]
    [InlineData("a.edges", "a,b,c\nd,e,f\ng,h\n", "a.edges:3:4: cell 3 of this edge is empty")]
    [InlineData("a.ssd", "{a: 1,\n b: &o}", "a.ssd:2:5: the oid &o is used but never given a value")]
    [InlineData("a.ssd", "{a: 1 b: 2}", "a.ssd:1:7: expected ',' or '}'")]
    [InlineData("a.nt", "<x:s> <x:p> <x:o> .\n<x:s> <x:p> 1 .", "a.nt:2:13: expected an object")]
    [InlineData("a.ttl", "<x:s> <x:p> <x:o> .\n<x:s> no:p 1 .", "a.ttl:2:")]
    public void What_is_malformed_is_refused_with_its_place(string name, string text, string message)
    {
        var problem = Assert.Throws<ProblemException>(() => LocalSites.With((name, text)));

        Assert.Equal(ProblemKind.BadInput, problem.Kind);
        Assert.StartsWith(message, problem.Message);
    }

    [Fact]
    public void Damaged_bytes_are_refused()
    {
        var whole = Gzip(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Range(0, 5000).Select(at => $"{at},{at}\n"))));

        Assert.Contains(
            "cut short",
            Assert.Throws<ProblemException>(() => new LocalSites().Put("a.csv.gz", whole[..(whole.Length / 2)])).Message);
        Assert.StartsWith(
            "a.csv:2:2: bytes that are not utf-8",
            Assert.Throws<ProblemException>(() => new LocalSites().Put("a.csv", [.. "é\nx"u8, 0xE9, 10])).Message);
    }

    [Theory]
    [InlineData("a.xml", "", "<a>", "", "</a>", "")]
    [InlineData("a.html", "", "<span>", "", "", "")]
    [InlineData("a.html", "", "<template>", "", "", "")]
    [InlineData("a.json", "", "{\"a\":", "1", "}", "")]
    [InlineData("a.json", "", "[", "", "]", "")]
    [InlineData("a.yaml", "", "- ", "1", "", "")]
    [InlineData("a.ssd", "", "{a:", "1", "}", "")]
    [InlineData("a.ttl", "<x:s> <x:a> ", "[ <x:a> ", "1", " ]", " .")]
    [InlineData("a.ttl", "<x:s> <x:a> ", "(", "1", ")", " .")]
    public void Nesting_works_up_to_its_limit_and_is_refused_past_it(
        string name, string head, string open, string core, string close, string tail)
    {
        string Nested(int depth) =>
            head + string.Concat(Enumerable.Repeat(open, depth)) + core + string.Concat(Enumerable.Repeat(close, depth)) + tail;

        Assert.NotEmpty(LocalSites.With((name, Nested(9_990))).Ask("_*[not _]").Rows);
        if (open == "<template>") return;
        var problem = Assert.Throws<ProblemException>(() => LocalSites.With((name, Nested(200_000))));
        Assert.Equal(ProblemKind.OverLimit, problem.Kind);
        Assert.Matches(@"^a\.\w+:1:\d+: .* --max-nesting", problem.Message);
    }

    [Fact]
    public void Many_small_entities_are_fine_and_exponential_ones_are_not()
    {
        var many = $"<!DOCTYPE a [<!ENTITY e '{new string('x', 50)}'>]><a>{string.Concat(Enumerable.Repeat("&e;", 300_000))}</a>";
        var xml = string.Concat(Enumerable.Range(1, 30).Select(level => $"<!ENTITY e{level} '&e{level - 1};&e{level - 1};'>"));
        var yaml =
            string.Concat(Enumerable.Range(1, 30).Select(level => $"e{level}: &e{level} [*e{level - 1}, *e{level - 1}]\n"));

        Assert.Equal(15_000_000, LocalSites.With(("a.xml", many)).Ask("a").Values.Single().Length);
        Assert.Contains(
            "--max-expansion",
            Assert.Throws<ProblemException>(
                () => LocalSites.With(("a.xml", $"<!DOCTYPE a [<!ENTITY e0 'ha ha ha ha'>{xml}]><a>&e30;</a>"))).Message);
        Assert.Contains(
            "--max-expansion", Assert.Throws<ProblemException>(() => LocalSites.With(("a.yaml", "e0: &e0 ha\n" + yaml))).Message);
    }

    [Fact]
    public void Unpacking_stops_at_its_limit()
    {
        var sites = new LocalSites { Options = new ReadOptions { Limits = Limits.Default.With(Limit.UnpackedSize, 1) } };

        Assert.Contains(
            "--max-unpacked-mb",
            Assert.Throws<ProblemException>(
                () => sites.Put("a.nt.gz", Gzip(Encoding.UTF8.GetBytes(new string('\n', 3 << 20))))).Message);
    }

    [Fact]
    public void Xhtml_entities_are_built_in() => Assert.Equal(["é\u00A0…"], LocalSites.With(("a.xhtml", """
        <!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd">
        <html xmlns="http://www.w3.org/1999/xhtml">&eacute;&nbsp;&hellip;</html>
        """)).Ask("html").Values);

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress)) gzip.Write(bytes);
        return packed.ToArray();
    }
}
