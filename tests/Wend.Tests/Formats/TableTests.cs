using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Tests.Formats;

public class TableTests
{
    /// <summary>More rows than the layout is judged by, and than a block holds.</summary>
    private const int ManyRows = 20_000;

    [Theory]
    [InlineData("tsv", "1\t\"Steep\" songs\n2\t\"x\"\n", "\"Steep\" songs", "\"x\"")]
    [InlineData("tsv", "1\t\"Pour\n2\tWait\n", "\"Pour", "Wait")]
    [InlineData("tsv", "1\t\"Pour\r\n2\tWait\r\n3\t5\"", "\"Pour", "Wait", "5\"")]
    [InlineData("tsv", "1\t\"x\"\n2\t5\" disk\n", "\"x\"", "5\" disk")]
    [InlineData("tsv", "1\t\"two\nlines\"\n2\t\"a\t\"\"b\"\"\"\n", "two\nlines", "a\t\"b\"")]
    [InlineData("csv", "1,\"5\\\" wide, \\\\\"\n2,\"6\\\"\"\n", "5\" wide, \\", "6\"")]
    [InlineData("csv", "1,\"C:\\\"\n2,\"a\\\\b\"\n", "C:\\", "a\\\\b")]
    [InlineData("csv", "1,5\" disk\n2,3\" disk\n", "5\" disk", "3\" disk")]
    [InlineData("csv", "1,\"x\n2,y\"\n", "x\n2,y")]
    public void Quotes_read_the_same_however_far_down_they_are(string extension, string rows, params string[] cells)
    {
        var separator = extension == "tsv" ? '\t' : ',';
        foreach (var count in (int[])[0, ManyRows])
        {
            var text = $"id{separator}text\n{string.Concat(Enumerable.Repeat($"0000{separator}\n", count))}{rows}";

            Assert.Equal(cells, LocalSites.With(($"t.{extension}", text)).Ask("row.text").Values);
        }
    }

    [Fact]
    public void The_last_quote_of_a_long_file_decides_how_the_first_is_read()
    {
        var text = $"id\ttext\n1\t\"x\"\n{string.Concat(Enumerable.Repeat("0000\t\n", ManyRows))}2\t\"y\n3\tz\n";

        Assert.Equal(["\"x\"", "\"y", "z"], LocalSites.With(("t.tsv", text)).Ask("row.text").Values);
    }

    [Theory]
    [InlineData("1 2\n2 3", "1>2 2>3")]
    [InlineData("  1   2 \r\n2  3 # note\r\n", "1>2 2>3")]
    [InlineData("# Graph: a, b; \"c\n# From\tTo\n1\t2\n#\n#note\n2\t3\n", "1>2 2>3")]
    [InlineData("%%Matrix of a kind\n% 2 3\n1 2\n", "1>2")]
    [InlineData("1 2 {}\n2 3 {'weight': 1, 'colour': 'red'}\n", "1>2 2>3")]
    [InlineData("\"a  b\" \"c\"\nc d\n", "a  b>c c>d")]
    [InlineData("New York,San José\n", "New York>San José")]
    [InlineData("#a,#b\n# c,d\n%e,f\n", "#a>#b %e>f")]
    [InlineData("#a,b\nc,d\n", "#a>b c>d")]
    [InlineData("\"a\n# b\",c\n\"# d\",e\n", "# d>e a\n# b>c")]
    [InlineData("sep=;\na;b\n", "a>b")]
    [InlineData("source,target,weight\na,b,0.5\nb,c,\n", "a>b b>c")]
    [InlineData("Weight Source Label Target\n1 a edge b\n", "a>b")]
    public void An_edge_list_is_read_as_tools_write_it(string text, string edges)
    {
        var sites = LocalSites.With(("g.edges", text));
        var answer = sites.Ask(new QuerySpec("edge") { Pairs = true });
        var pairs = answer.Rows.Select(row => $"{row.Text("from")}>{row.Text("node")}");

        Assert.Equal(edges, string.Join(' ', pairs.Order(StringComparer.Ordinal)));
        Assert.Empty(sites.Warnings);
    }

    [Theory, InlineData("1 2 5\n"), InlineData("1,2,0.5\n"), InlineData("u,v,weight\n")]
    public void What_may_be_a_weight_without_a_header_earns_a_warning(string text) =>
        Assert.Contains("source, target and weight", Assert.Single(LocalSites.With(("g.edges", text)).Warnings));

    [Fact]
    public void Columns_beside_a_named_label_are_left_out_with_a_warning()
    {
        var sites = LocalSites.With(("g.edges", "Source,Target,Type,Label\na,b,Directed,knows\n"));

        Assert.Equal(["b"], sites.Ask("knows").Nodes);
        Assert.EndsWith("left out: Type", Assert.Single(sites.Warnings));
    }

    [Theory]
    [InlineData("item,price\ntea,3\ncup,4\nTotal,7\n", "line 4 looks like a total")]
    [InlineData("item;price\ntea;3,5\ncup;4\nSumme:;7,5 €\n", "line 4 looks like a total")]
    [InlineData("item,price\n,EUR\ntea,3\ncup,4\n", "line 2 looks like units")]
    [InlineData("Goods,Money\nitem,price\ntea,3\ncup,4\n", "line 2 looks like a second row of the header")]
    [InlineData("Goods,,Maker\nitem,kind,name\ntea,leaf,Ash\ncup,clay,Elm\n", "line 2 looks like a second row of the header")]
    public void A_row_that_may_be_no_data_is_read_with_a_warning(string text, string warning)
    {
        var sites = LocalSites.With(("t.csv", text));

        Assert.Contains(warning, Assert.Single(sites.Warnings));
        Assert.Equal(3, sites.Ask("row").Rows.Length);
    }

    [Theory]
    [InlineData("item,price\ntea,n/a\ncup,4\npot,5\n")]
    [InlineData("item,price\ntea,\ncup,4\n")]
    [InlineData("function,arity\nabs,1\nsum,2\nround,2\n")]
    [InlineData("word,meaning\npart,some\ntotal,all\n")]
    [InlineData(",item,kind\na,tea,leaf\nb,cup,clay\n")]
    public void Ordinary_rows_earn_no_warning(string text) => Assert.Empty(LocalSites.With(("t.csv", text)).Warnings);

    [Fact]
    public void Any_named_separator_is_used_or_refused()
    {
        var refused = Enumerable.Range(' ', 96).Select(code => (char)code).Where(separator =>
            Record.Exception(() => LocalSites.With(("t.csv", $"sep={separator}\n1{separator}2\n"))) is { } refusal
                && Assert.IsType<ProblemException>(refusal).Message.Contains("separator cannot be used"));

        Assert.Equal("\"#\u007f", string.Concat(refused));
    }
}
