using System.Xml;
using System.Xml.XPath;
using CsCheck;
using Wend.Engine.Runtime;
using Wend.Engine.XPath;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.XPath;
using Wend.Tests.Model;
using static Wend.Tests.Model.Generators;

namespace Wend.Tests.XPath;

public class XPathProperties
{
    private static readonly QueryBudget Budget = new(Limits.Default, default);

    /// <summary>All on the fast path.</summary>
    internal static Gen<string> Expression { get; } = Gen.Select(
        AnyOf("/", "//", "//", "//", ""),
        PathOf(depth: 2),
        AnyOf("", "", "", " | //b/@id", " | /*"),
        (start, path, union) => start + path + union);

    [Fact]
    public void The_fast_path_finds_what_System_Xml_finds_over_the_navigator_and_over_its_own_tree()
    {
        var nonEmpty = 0;
        foreach (var (source, expressions) in Gen.Select(
            AnyOf("d.xml", "d.xml", "d.json").SelectMany(SourceNamed),
            Expression.Array[40]).Take(200, seed: 6))
        {
            var document = new LocalSites(1).Put((source.Name, source.Text)).Partitions[0].Documents.Items.Single().Content;
            var own = source is XmlModel
                ? new XPathDocument(XmlReader.Create(new StringReader(source.Text)), XmlSpace.Preserve).CreateNavigator()
                : null;
            foreach (var spec in expressions.Select(text => new QuerySpec(text)))
            {
                var query = new XPathParser(spec.Read(), spec.Prefixes).Parse();
                Assert.Null(FastPath.ObstacleIn(query.Tree));
                var fast = (List<FoundNode>)new DirectEvaluator(query.Tree, Budget).Evaluate(document, 0);

                Assert.True(
                    fast.SequenceEqual((List<FoundNode>)new LibraryEvaluator(query, spec, Budget).Evaluate(document, 0)),
                    $"{spec.Text} on {source}");
                var found = fast.Select(node => Describe(new DocumentNavigator(document, node.Ordinal, Budget)));
                Assert.True(
                    own?.Select(query.Standard).Cast<XPathNavigator>().Select(Describe).SequenceEqual(found) != false,
                    $"{spec.Text} on {source}");
                nonEmpty += Math.Sign(fast.Count);
            }
        }
        Assert.InRange(nonEmpty, 2000, int.MaxValue);
    }

    [Theory, InlineData(1), InlineData(5)]
    public void A_view_follows_random_batches(int siteCount)
    {
        string[] general = ["count(//a)", "//a[last()]/following::*[1]", "string(//b)", "//b/namespace::*"];
        var specs = Expression.Take(40, seed: siteCount).Concat(general)
            .Select(text => new QuerySpec(text) { Language = Language.XPath });
        RandomViews.Follow(
            siteCount, specs.Append(new QuerySpec(".//*") { From = ["d0.xml", "d1.xml#/a[1]"] }), (_, _, _) => { });
    }

    private static string Describe(XPathNavigator node) => $"{node.NodeType} {node.Name} {node.Value}";

    private static Gen<string> PathOf(int depth)
    {
        var test = AnyOf(
            "a",
            "a",
            "b",
            "c",
            "*",
            "*",
            "@id",
            "@*",
            "text()",
            "node()",
            "descendant::a",
            "descendant-or-self::node()",
            "self::a",
            "parent::b");
        var step = depth == 0
            ? test
            : Gen.OneOf(test, test, Gen.Select(test, TestOf(PathOf(depth - 1)), (name, condition) => $"{name}[{condition}]"));
        var later = Gen.Select(AnyOf("/", "/", "//"), Gen.OneOf(step, step, step, AnyOf("..", ".", "(a|c)")), string.Concat);
        return Gen.Select(step, later.Array[0, 2], (first, rest) => first + string.Concat(rest));
    }

    private static Gen<string> TestOf(Gen<string> inner)
    {
        var (path, constant) = (Gen.OneOf(inner, AnyOf(".", ".//a", "..")), AnyOf("1", "2.5", "'1'", "'x'", "''", "' 3 '", "3"));
        var symbol = AnyOf("=", "!=", "<", "<=", ">", ">=");
        var atom = Gen.OneOf(
            path,
            Gen.Select(path, symbol, constant, (nodes, relation, value) => $"{nodes} {relation} {value}"),
            Gen.Select(path, symbol, constant, (nodes, relation, value) => $"{value} {relation} {nodes}"),
            Gen.Select(AnyOf("contains", "starts-with"), path, AnyOf("1", "x", ""), (function, nodes, part) =>
                $"{function}({nodes}, '{part}')"));
        return Gen.OneOf(
            atom,
            atom.Select(one => $"not({one})"),
            Gen.Select(atom, AnyOf("and", "or"), atom, (one, word, other) => $"({one}) {word} ({other})"));
    }
}
