using CsCheck;
using Wend.Engine.Runtime;
using Wend.Engine.XPath;
using Wend.Engine.XPath.Direct;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages;
using Wend.Languages.XPath;
using Wend.Tests.Model;
using static Wend.Tests.Model.Generators;

namespace Wend.Tests.XPath;

public class XPathProperties
{
    private static readonly QueryBudget Budget = new(Limits.Default, default);

    /// <summary>For the documents of <see cref="Generators"/>, whose attribute is <c>id</c>.</summary>
    internal static Gen<string> Expression { get; } =
        Gen.Int.Select(seed => new RandomXPath(seed).Expression().Replace("@k", "@id"));

    [Theory, InlineData("xml"), InlineData("json")]
    public void The_fast_path_gives_what_System_Xml_does(string format)
    {
        var foundCount = 0;
        foreach (var seed in Enumerable.Range(0, 150))
        {
            var random = new RandomXPath(seed);
            var text = format == "xml" ? random.Xml() : SourceNamed("d.json").Take(1, seed).Single().Text;
            var document = Stored($"d.{format}", text);
            foreach (var spec in SpecsOf(random, except: MisleadsSystemXml))
            {
                var query = new XPathParser(spec.Read(), spec.Prefixes).Parse();
                Assert.Null(FastPath.ObstacleIn(query.Tree));

                var fast = new DirectEvaluator(query.Tree, Budget).Evaluate(document, 0);

                AssertSame(new LibraryEvaluator(query, spec, Budget).Evaluate(document, 0), fast, $"{spec.Text} on {text}");
                foundCount += fast is List<FoundNode> and not [] ? 1 : 0;
            }
        }
        Assert.InRange(foundCount, 600, int.MaxValue);
    }

    [Fact]
    public void The_fast_path_gives_what_libxml2_does()
    {
        Repository.Require(LibXml2.IsInstalled, "libxml2");
        foreach (var random in Enumerable.Range(1000, 150).Select(seed => new RandomXPath(seed)))
        {
            var text = random.Xml();
            var document = Stored("d.xml", text);
            using var peer = new LibXml2(text);
            foreach (var spec in SpecsOf(random, except: MisleadsLibXml2))
            {
                var query = new XPathParser(spec.Read(), spec.Prefixes).Parse();
                var fast = new DirectEvaluator(query.Tree, Budget).Evaluate(document, 0);
                if (fast is List<FoundNode> nodes)
                {
                    fast = nodes.Select(node => new DocumentNavigator(document.Content, node.Ordinal, Budget).Value).ToArray();
                }
                var standard = spec.Text.Replace("(a|c)", "*[self::a or self::c]");
                AssertSame(peer.Evaluate(standard), fast, $"{spec.Text} on {text}");
            }
        }
    }

    [Theory, InlineData(1), InlineData(3)]
    public void Rows_and_counts_are_the_same_from_a_summary_on_all_cores(int siteCount)
    {
        var random = new RandomXPath(siteCount);
        var sites = new LocalSites(siteCount).Put(Enumerable.Range(0, 210).Select(n => ($"{n}.xml", (string?)random.Xml())));
        sites.Ask(new QuerySpec("//a") { Analyse = true });
        sites.Put(("0.xml", random.Xml()), ("1.xml", null), ("bare.css", "a { background: url(b.png) }"));
        foreach (var text in Enumerable.Range(0, 120).Select(_ => random.Expression()).Append("//@*"))
        {
            var spec = new QuerySpec(text) { Language = Language.XPath };
            var expected = sites.Ask(spec with { Without = Optimisations.Indexes }).Lines;

            Assert.True(expected.SequenceEqual(sites.Ask(spec with { Analyse = true }).Lines), text);
            Assert.True(expected.Length == sites.Ask(spec with { CountOnly = true }).Outcome.RowCount, text);
        }
    }

    [Theory, InlineData(1), InlineData(5)]
    public void A_view_follows_random_batches(int siteCount)
    {
        var specs = Expression.Take(40, seed: siteCount).Append("//b/namespace::*")
            .Select(text => new QuerySpec(text) { Language = Language.XPath });
        RandomViews.Follow(
            siteCount, specs.Append(new QuerySpec(".//*") { From = ["d0.xml", "d1.xml#/a[1]"] }), (_, _, _) => { });
    }

    // From nodes that are inside one another, it loses following siblings, and miscounts positions among descendants.
    private static bool MisleadsSystemXml(string expression) =>
        expression.Contains("following-sibling::") || expression.Contains("/descendant");

    // It leaves an element's children out of what follows its attributes.
    private static bool MisleadsLibXml2(string expression) =>
        expression.Contains("following::") && (expression.Contains('@') || expression.Contains("attribute::"));

    private static IEnumerable<QuerySpec> SpecsOf(RandomXPath random, Func<string, bool> except) =>
        Enumerable.Range(0, 60).Select(_ => random.Expression()).Where(text => !except(text)).Select(text => new QuerySpec(text));

    private static StoredDocument Stored(string name, string text) =>
        new LocalSites(1).Put((name, text)).Partitions[0].Documents.Items.Single();

    private static void AssertSame(object expected, object actual, string what)
    {
        static string Shown(object value) => value switch
        {
            List<FoundNode> nodes => string.Join(' ', nodes.Select(node => node.Ordinal)),
            string[] values => $"[{string.Join("][", values)}]",
            double number => $"{number + 0.0}",
            _ => $"'{value}'",
        };
        Assert.True(Shown(expected) == Shown(actual), $"{what}: {Shown(actual)}, and not {Shown(expected)}");
    }
}
