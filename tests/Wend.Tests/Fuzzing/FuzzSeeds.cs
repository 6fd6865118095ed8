using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Wend.Languages;

namespace Wend.Tests.Fuzzing;

/// <summary>The inputs that fuzzing starts from: the manual's examples, the fixtures, and the syntax that those lack.</summary>
internal static partial class FuzzSeeds
{
    private const string GraphSchema =
        "Root { bib!: Bib, ... }\nBib { book|@id: Any, title: string } % note\nAny { _: Any, \"a b\": number }";

    private static readonly string Fixtures = Path.Join(Repository.Root, "tests", "Wend.Tests", "Fixtures");

    private static readonly Dictionary<string, string> RarerSyntax = new()
    {
        ["html"] = "<!doctype html><title>&lt;</title><base href=b/><table><col><tr><td><b>x</b><th a='&#65;'></table><!-- c -->"
            + "<ul><li><p>y<li><pre>\nz</pre></ul><dl><dt>a<dd>b</dl><form><button></button></form><script>1<2</script><h1></h2>",
        ["md"] = "---\na: [b, {c: d}]\n---\n# A {#e}\n> - [x] [f][g] `h\ni` ![j](k#L1)[^l] <b id=m>www.n.org\n\n"
            + "|o|\n|-|\n|~~p~~|\n\n[g]: q\n[^l]: r\n<h2>A</h2>",
        ["css"] = "@charset \"utf-8\"; @import 'a' b; /* c */ d { e: url(f\\2e g#h) image-set(\"i\" 1x, url( 'j' )) }",
        ["edges"] = "# note\nsource;label;target\r\n\"a;\"\"b\";x;c\n1;y;2\n",
        ["csv"] = "sep=;\nid;a;a;;$ref\r\n1;\"x\"\"\ny\";2;3;#/0\n",
        ["ttl"] = "@base <http://a/b/> . PREFIX : <../c#>\n:a a [ :b (1 2.0 3e1 true) ], _:x ; <?q> '''\\u00e9'''@en, \"\"^^:t .",
        ["nt"] = "_:a <http://p/\\u00e9> \"x\\n\\U0001F600\"@en-GB . # c\n<a:b> <a:c> \"1\"^^<a:d> .\n",
        ["tsv"] = "a\tb\n\"c\"\"\t\"\t\"d\ne\"\n\"f\t5\"\n",
        ["json"] = """{"a": [1, {"$ref": "#/b", "$ref": "#c"}], /* d */ "b": {"$anchor": "c"}, "a": [[]],}""",
        ["toml"] = "a.'b' = 0xf_f # c\nd = [{e = 1e3}, [inf], 1979-05-27T07:32:00Z]\n[[f]]\n[f.g]\nh = \"\"\"\\u00e9\\\n\"\"\"\n",
        ["nq"] = "_:a <a:b> <<( <a:c> <a:d> \"e\"@en--ltr )>> <a:g> .\n<a:b> <a:c> _:a _:g .\n",
        ["trig"] = "VERSION '1.2' PREFIX : <a:> :g { :a :b :c ~ :r {| :d << :e :f [] ~ >> |} } GRAPH [] { :a :b <<( :a a 1 )>> }",
        ["rdf"] = "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='a:' xml:base='b/' xml:lang='en'>"
            + "<T r:ID='c' r:value='d'><r:li r:ID='e' r:resource='f'/><p r:parseType='Literal'><b c='d'/>e</p>"
            + "<p r:parseType='Collection'><T r:nodeID='g'/></p><p r:parseType='Resource'><q r:datatype='h'>1</q></p>"
            + "</T></r:RDF>",
        ["jsonld"] = """
            {"@context": [{"@vocab": "a:", "p": {"@type": "@id", "@container": "@list"}, "j": {"@type": "@json"}}, {"x": "urn:b/"}],
             "@id": "x:a", "@type": "T", "p": ["b", ["c"]], "j": {"k": 1.5}, "@reverse": {"q": {"@id": "_:d"}},
             "@graph": {"r": [1e21, true, {"@value": "e", "@language": "en"}], "@included": [{"s": null}]}}
            """,
        ["ssd"] = "{a: &o1 {\"b c\": -1.5e3, d: \"\\u00e9\\n\", e: null}, f: &o1, g: &o2 = true}",
        ["yaml"] = "%TAG !e! tag:a,\n---\na: &x [0x1, {b: !!str c}]\n? d\n: *x\n<<: *x\ne: |\n  f\n---\n- !e!g '#/a'\n",
    };

    public static IEnumerable<byte[]> Checks => Files("check").Concat(Bytes(
        "links. valid.", ":- X {to} X.\nn(count(Y)) :- _ {to} Y. violation(N, 'many') :- n(N).", "key {_*.a}: {@href}, {b}."));

    public static IEnumerable<byte[]> Schemas => Bytes(
        "guide",
        "infer required",
        "classes 'f' ordered\n<!ELEMENT bib (book+, (a | b)?)> <!ELEMENT book (#PCDATA | a)*> <!ATTLIST book id ID #REQUIRED>",
        "classes 'f' csharp\n" + File.ReadAllText(Path.Join(Repository.Samples, "people.dtd")),
        "dtd 'f'.\n" + File.ReadAllText(Path.Join(Repository.Samples, "people.dtd")),
        "schema 'f'.\n" + GraphSchema,
        "refines 'f' 'g'.\n" + GraphSchema,
        "classify 'f'\n" + GraphSchema);

    public static IEnumerable<byte[]> Dtds => Bytes(
        """
        <!DOCTYPE r SYSTEM "a.dtd" [<!ENTITY % on "INCLUDE"><!ENTITY e "<b/>">]><r id="i" to="i j" k="x"><a>t&e;</a><b/></r>
        <!ENTITY % m "(a, (b | c)*, d?)+"> <!ELEMENT r %m;> <![%on;[ <!ELEMENT a (#PCDATA | b)*> ]]> <![IGNORE[ <![ ]]> ]]>
        <!ATTLIST r id ID #REQUIRED to IDREFS #IMPLIED k (x | y) 'x' f NMTOKEN #FIXED "1" n NOTATION (g) #IMPLIED u ENTITY 'u'>
        <!ELEMENT b EMPTY> <!NOTATION g PUBLIC "-//g"> <!ENTITY u SYSTEM "u" NDATA g> <!ENTITY % x SYSTEM "b.dtd">
        <?p i?> <!-- c -->
        """,
        "<!DOCTYPE r [<!ENTITY % d '<!ELEMENT r ANY>'>%d;<!ATTLIST r xmlns:p CDATA 'n' p:a CDATA '&#38;amp;'>]><r><r/></r>\n");

    public static IEnumerable<byte[]> Crawls => Bytes(
        Record("response", "a", "HTTP/1.1 200 OK\r\nContent-Type: text/html; charset=latin1\r\n\r\n<a href=b>x</a>")
            + Record("response", "b", "HTTP/1.1 301 Moved\r\nLocation: /a?q#f\r\n\r\n")
            + Record("revisit", "c", ""),
        Record("response", "d.json", "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2;x\r\n{}\r\n0\r\n\r\n"),
        Record("response", "e", "HTTP/1.1 200 OK\r\nContent-Encoding: br\r\nContent-Encoding: gzip deflate\r\n\r\nx"),
        Record("resource", "f.csv", "a,b\n1,2"),
        Record("response\r\nWARC-Segment-Number: 1\r\nWARC-Record-ID: <g>", "g", "HTTP/1.1 100 On\r\n\r\nHTTP/1.1 200 OK\r\n")
            + Record(
                "continuation\r\nWARC-Segment-Number: 2\r\nWARC-Segment-Origin-ID: <g>\r\nWARC-Segment-Total-Length: 1",
                "g",
                "\r\nx")
            + Record("revisit\r\nWARC-Date: 2020-01-01T00:00:00Z\r\nWARC-Refers-To: <g>", "g", "HTTP/1.1 304 Same\r\n"));

    /// <summary>Unpacked, since gzip's sum would stop nearly every mutation.</summary>
    public static IEnumerable<byte[]> Backups =>
        Directory.GetFiles(Fixtures, "backup.wend", SearchOption.AllDirectories).Order(StringComparer.Ordinal).Select(Unpacked);

    public static IEnumerable<byte[]> Patches => Bytes(
        """
        {"a": [1, {"b~/": 2.50e1}], /**/ "c": "\u00e9",}
        [{"op":"test","path":"/a/1/b~0~1","value":25},{"op":"copy","from":"/a","path":"/a/-"},{"op":"remove","path":"/c"}]
        """,
        """
        [[], {"a": null}]
        [{"op":"add","path":"/0/0","value":{}},{"op":"move","from":"/1/a","path":"/2"},{"op":"replace","path":"","value":[1]}]
        """);

    public static IEnumerable<byte[]> Queries(Language language) =>
        from page in Directory.GetFiles(Path.Join(Repository.Root, "docs"), "*.md").Order(StringComparer.Ordinal)
        from example in Quoted().Matches(File.ReadAllText(page))
        let text = example.Groups["text"].Value
        where LanguageHints.Guess(text) == language
        select Encoding.UTF8.GetBytes(text);

    public static IEnumerable<byte[]> Files(string extension) => ((string[])[Repository.Samples, Fixtures])
        .SelectMany(folder => Directory.GetFiles(folder, $"*.{extension}", SearchOption.AllDirectories))
        .Order(StringComparer.Ordinal)
        .Select(File.ReadAllBytes)
        .Concat(RarerSyntax.TryGetValue(extension, out var text) ? Bytes(text) : []);

    private static IEnumerable<byte[]> Bytes(params string[] texts) => texts.Select(Encoding.UTF8.GetBytes);

    public static string Record(string type, string path, string block) =>
        $"WARC/1.1\r\nWARC-Type: {type}\r\nWARC-Target-URI: <http://a.example/{path}>\r\nWARC-Payload-Digest: 1\r\n"
        + $"Content-Length: {block.Length}\r\n\r\n{block}\r\n\r\n";

    private static byte[] Unpacked(string path)
    {
        using var gzip = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        gzip.CopyTo(bytes);
        return bytes.ToArray();
    }

    [GeneratedRegex(@"wend \w+ '(?<text>[^']+)'|\| `(?<text>[^`\n]+)` \|")]
    private static partial Regex Quoted();
}
