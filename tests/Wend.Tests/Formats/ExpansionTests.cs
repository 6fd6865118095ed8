using System.Text;
using Wend.Cluster.Journal.Pieces;
using Wend.Formats;
using Wend.Formats.Files;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Tests.Fuzzing;

namespace Wend.Tests.Formats;

/// <summary>Small files that would unfold into gigabytes, or take time with the square of their length.</summary>
public class ExpansionTests
{
    private const string AnyRoot = "<!ELEMENT r ANY>";

    private static readonly string Long = new('x', 30_000);

    private static readonly Dictionary<string, Func<string>> Expanding = new()
    {
        ["default.xml"] = () => Xml($"<!ATTLIST a b CDATA '{Long}'>", Times(30_000, "<a/>")),
        ["default-name.xml"] = () => Xml($"<!ATTLIST a {Long} CDATA ''>", Times(3000, "<a/>")),
        ["many-defaults.xml"] = () => Xml($"<!ATTLIST a {Times(100, "b# CDATA '' ")}>", Times(10_000, "<a/>")),
        ["namespace.xml"] = () => $"<r xmlns='{Long}'>{Times(3000, "<a#/>")}</r>",
        ["long-faults.xml"] = () => Xml($"{AnyRoot}<!ELEMENT a ({Long})>", Times(3000, "<a/>")),
        ["many-faults.xml"] = () =>
            Xml($"{AnyRoot}<!ELEMENT a ANY><!ATTLIST a {Times(200, "b# CDATA #REQUIRED ")}>", Times(5000, "<a/>")),
        ["wide-model.xml"] = () => Xml($"<!ELEMENT r ({Times(10_000, "a#?,")}b)>", ""),
        ["model-of-entities.xml"] = () => Xml($"<!ENTITY % m '<!ELEMENT r ({Times(10_000, "a|")}b)>'>%m;", ""),
        ["parameter-chain.xml"] = () => Xml(Chain(6000, "<!ENTITY % e{0} '&#37;e{1};'>") + "<!ENTITY % e6000 ''>%e0;", ""),
        ["entity-chain.xml"] = () => Xml(Chain(1000, "<!ENTITY e{0} '&e{1};'>") + "<!ENTITY e1000 ''>", Times(1000, "&e0;")),
        ["idrefs.xml"] = () =>
            Xml($"<!ENTITY e '{Times(10_000, "a ")}'><!ATTLIST a b IDREFS #IMPLIED>", $"<a b='{Times(30, "&e;")}'/>"),
        ["prefix.ttl"] = () => $"@prefix p: <http://e/{Long}/> ." + Times(20_000, "p:a# a 1 .\n"),
        ["base.ttl"] = () => $"@base <http://e/{Long}/> ." + Times(3000, "<a#> a 1 .\n"),
        ["growing-base.ttl"] = () => Times(4000, "@base <aaaaaaaaa/> .\n"),
        ["subject.ttl"] = () => $"<http://e/{Long}> a {Times(3000, "#, ")} 0 .",
        ["alias.yaml"] = () => $"a: &a [{Times(1000, "0,")}]\nb: [{Times(1000, "*a,")}]",
        ["tag.yaml"] = () => $"%TAG !e! tag:{Long}\n---\n" + Times(5000, "- !e!a 1\n"),
        ["base.html"] = () => $"<base href='http://e/{Long}/'>" + Times(5000, "<a href=#></a>"),
        ["reopened.html"] = () => "<p>" + Times(300, "<b a=#>") + Times(5000, "<p>x"),
        ["reopened-in-template.html"] = () => "<template><p>" + Times(300, "<b a=#>") + Times(5000, "<p>x"),
        ["attributes.html"] = () => $"<p {Times(10_000, "a# ")}>",
    };

    private static readonly Dictionary<string, Func<string>> Harmless = new()
    {
        ["header.csv"] = () => $"{Long},b\n" + Times(5000, "1,2\n"),
        ["wide.csv"] = () => Times(5000, "c#,") + "d\n" + Times(5000, "1\n"),
        ["key.json"] = () => $"{{\"{Long}\": [{Times(5000, "0,")}0]}}",
        ["namespace.xml"] = () => $"<r xmlns='{Long}'>{Times(5000, "<a/>")}</r>",
        ["dense.yaml"] = () => $"[{Times(60_000, "0,")}]",
        ["dense.ttl"] = () => $"<a> <b> ({Times(60_000, "1 ")}) .",
        ["dense.html"] = () => "<svg></svg>" + Times(30_000, "<p>x"),
    };

    public static TheoryData<string> ExpandingNames => [.. Expanding.Keys];

    public static TheoryData<string> HarmlessNames => [.. Harmless.Keys];

    [Theory, MemberData(nameof(ExpandingNames))]
    public void A_file_that_expands_is_refused_by_the_limits_name(string name) =>
        AssertOver("--max-expansion", () => Read(name, Expanding[name]()));

    [Theory, MemberData(nameof(HarmlessNames))]
    public void A_file_that_is_only_dense_or_repeats_what_is_kept_once_is_read(string name) => Read(name, Harmless[name]());

    [Theory]
    [InlineData("json", "{\"$ref\": \"#\"},")]
    [InlineData("nt", "_:a# <a:b> _:c .\n")]
    public void A_long_source_name_counts_for_each_use(string format, string item)
    {
        var text = format == "json" ? $"[{Times(4000, item)} 0]" : Times(4000, item);
        AssertOver("--max-expansion", () => Read($"{Long[..4000]}/a.{format}", text));
    }

    [Theory]
    [InlineData("a.html", "<span>", "</x>")]
    [InlineData("a.yaml", "[", "0,")]
    public void Each_token_counts_with_its_depth(string name, string opener, string token)
    {
        var text = Times(900, opener) + Times(20_000, token);
        AssertOver("--max-expansion", () => Read(name, text, Limits.Default.With(Limit.Nesting, 1000)));
    }

    [Fact]
    public void Raising_the_limit_lets_a_file_in()
    {
        var text = Xml($"<!ATTLIST a b CDATA '{Long}'>", Times(400, "<a/>"));
        AssertOver("--max-expansion", () => Read("a.xml", text));
        Assert.Equal(400 * Long.Length, ((Document)Read("a.xml", text, Limits.Default.With(Limit.Expansion, 200))).Text.Length);
    }

    [Fact]
    public void A_page_that_a_crawl_revisits_counts_each_time()
    {
        var crawl = FuzzSeeds.Record("resource", "a", Long) + Times(50, FuzzSeeds.Record("revisit", "#", ""));
        AssertOver("--max-unpacked-mb", () => Unpack(crawl, Limits.Default.With(Limit.UnpackedSize, 1)));
    }

    [Fact]
    public void A_backup_gets_no_memory_for_a_length_that_it_only_claims()
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<EndOfStreamException>(() => PieceReader.PiecesIn(new MemoryStream([0x80, 0x80, 0x80, 0x80, 7, 1])).Count());
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    private static void AssertOver(string limit, Action read)
    {
        var problem = Assert.Throws<ProblemException>(read);
        Assert.Contains(limit, problem.Message);
        Assert.Equal(ProblemKind.OverLimit, problem.Kind);
    }

    private static SourceContent Read(string name, string text, Limits? limits = null)
    {
        var options = new ReadOptions { Limits = limits ?? Limits.Default };
        using var bytes = new MemoryStream(Encoding.UTF8.GetBytes(text));
        return SourceReader.Read(bytes, new SourceOrigin(name), options, _ => { }).Content;
    }

    private static void Unpack(string crawl, Limits limits)
    {
        using var unpacker = new Unpacker(new FileChoices { Limits = limits }, _ => { });
        unpacker.Add(ArchiveKind.Warc, new MemoryStream(Encoding.UTF8.GetBytes(crawl)), "a.warc", root: "", DateTime.MinValue);
        Assert.NotEmpty(unpacker.Files);
    }

    private static string Xml(string declarations, string content) => $"<!DOCTYPE r [{declarations}]><r>{content}</r>";

    /// <summary>A <c>#</c> becomes the number of the copy, unless it starts a keyword.</summary>
    private static string Times(int count, string text) => string.Concat(
        Enumerable.Range(0, count).Select(number => text.Replace("#", $"{number}").Replace($"{number}REQUIRED", "#REQUIRED")));

    private static string Chain(int count, string link) => string.Concat(
        Enumerable.Range(0, count).Select(number => link.Replace("{0}", $"{number}").Replace("{1}", $"{number + 1}")));
}
