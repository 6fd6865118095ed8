using System.Text;
using System.Text.RegularExpressions;
using Wend.Formats;
using Wend.Graph.Edges;

namespace Wend.Tests.Formats;

public partial class RdfTests
{
    private const string Prefixes = "PREFIX : <http://x/> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>\n";
    private const string Spaces =
        "xmlns='http://x/' xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xml:base='http://x/'";
    private const string Context = """ "@context": {"@vocab": "http://x/", "@base": "http://x/", "to": {"@type": "@id"}}""";

    /// <summary>A format, a text in it, and the same triples in Turtle 1.1.</summary>
    public static TheoryData<string, string, string> Cases => new()
    {
        { "nq", "<x:a> <x:p> <x:b> <x:g> .\n_:c <x:p> \"d\"@en _:g .", "<x:a> <x:p> <x:b> . [] <x:p> 'd'@en ." },
        { "trig", Prefixes + ":a :p 1 . :g { :a :p 2 } GRAPH [] { :a :p 3 . :a :p 1 . } { :a :p 4 }", ":a :p 1, 2, 3, 4 ." },
        { "rdfxml", $"<T {Spaces} rdf:about='a' rdf:value='v'><p rdf:resource='b'/></T>", ":a a :T ; rdf:value 'v' ; :p :b ." },
        {
            "rdfxml",
            $"<rdf:RDF {Spaces} xml:lang='en'><rdf:Description rdf:about='a'><p>x</p><p rdf:datatype='t'>1</p>"
                + "<rdf:li><T rdf:nodeID='n'/></rdf:li><q rdf:parseType='Resource'><p xml:lang=''>y</p></q>"
                + "<l rdf:parseType='Collection'><rdf:Description rdf:about='b'/></l></rdf:Description></rdf:RDF>",
            ":a :p 'x'@en, '1'^^:t ; rdf:_1 [a :T] ; :q [:p 'y'] ; :l (:b) ."
        },
        {
            "jsonld",
            $$$"""{ {{{Context}}}, "@id": "a", "@type": "T", "to": "b", "p": [1, true, {"@value": "x", "@language": "en"}]}""",
            ":a a :T ; :to :b ; :p 1, true, 'x'@en ."
        },
        {
            "jsonld",
            $$$"""{ {{{Context}}}, "@graph": {"@id": "a", "l": {"@list": ["x"]}, "@reverse": {"p": {"@id": "b"} } } }""",
            ":a :l ('x') . :b :p :a ."
        },
    };

    [Theory, MemberData(nameof(Cases))]
    public void Each_syntax_gives_its_triples_and_gives_them_again_when_written(string format, string text, string turtle)
    {
        var (expected, read) = (Shown(Read("ttl", Prefixes + turtle)), Read(format, text));
        var writer = GraphWriter.For(FormatNames.Parse(format), "a")!;
        foreach (var edge in EdgesOf(read))
        {
            writer.Write(read.Nodes.TextOf(edge.Source), read.Labels[edge.Label], read.Nodes.TextOf(edge.Target));
        }

        Assert.Equal(expected, Shown(read));
        Assert.Equal(expected, Shown(Read(format, writer.Finish())));
    }

    [Theory]
    [InlineData(":a :p :b {| :since 2020 |} .", 1)]
    [InlineData(":a :p :b ~ :r . :r :since 2020 .", 1)]
    [InlineData("VERSION '1.2' << :a :p :b >> :since 2020 .", 0)]
    [InlineData("[] rdf:reifies <<( :a :p :b )>> ; :since 2020 .", 0)]
    public void Turtle_asserts_an_annotated_triple_and_not_a_quoted_one(string text, int count)
    {
        var sites = LocalSites.With(("a.ttl", Prefixes + text));

        Assert.Equal(count, sites.Ask("p").Rows.Length);
        Assert.Equal(["2020"], sites.Ask("[reifies].since").Values);
    }

    [Fact]
    public async Task With_the_option_a_folder_gives_triples_and_a_context_is_a_file_or_is_named()
    {
        using var folder = new Scratch();
        folder.Write("a.json", """{"@context": "https://terms.example/v1/shop", "@id": "http://x/a", "to": "http://x/b"}""");
        folder.Write("b.owl", $"<rdf:RDF {Spaces}><T rdf:about='b'><to rdf:resource='c'/></T></rdf:RDF>");
        string[] query = ["query", "to.to", folder.Folder, "--rdf", "--prefix", "x=http://x/", "--from", "x:a"];

        Assert.Contains("'https://terms.example/v1/shop' is not fetched", (await WendRun.OfAsync(query)).Errors);
        folder.Write("shop.jsonld", $"{{{Context}}}");
        Assert.Equal(["http://x/c"], (await WendRun.OfAsync(query)).Succeeded().Nodes);
        Assert.Single((await WendRun.OfAsync("query", "RDF.T", folder.Folder)).Nodes);
    }

    private static EdgeList Read(string format, string text)
    {
        using var bytes = new MemoryStream(Encoding.UTF8.GetBytes(text));
        return (EdgeList)SourceReader.Read(bytes, new("a"), new() { Format = FormatNames.Parse(format) }, Assert.Fail).Content;
    }

    private static IEnumerable<Edge> EdgesOf(EdgeList list) =>
        list.Edges.ToArray().SelectMany(block => block.ToArray()).Distinct();

    // Each reader has its own names for blank nodes.
    private static string[] Shown(EdgeList list) =>
    [
        .. EdgesOf(list)
            .Select(edge => $"{list.Nodes.TextOf(edge.Source)} {list.Labels[edge.Label].Iri} {list.Nodes.TextOf(edge.Target)}")
            .Select(triple => BlankNode().Replace(triple, "_"))
            .Order(StringComparer.Ordinal),
    ];

    [GeneratedRegex(@"_:\S+")]
    private static partial Regex BlankNode();
}
