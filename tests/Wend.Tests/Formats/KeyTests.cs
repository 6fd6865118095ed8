namespace Wend.Tests.Formats;

/// <summary>Members that are merged in YAML or repeated in JSON.</summary>
public class KeyTests
{
    private const string Anchors = "a: &a {x: a, y: a}\nb: &b {x: b, z: b}\nc: &c {<<: *a, y: c}\n";

    [Theory]
    [InlineData("{<<: *a}", "a a")]
    [InlineData("{x: own, <<: *a}", "own a")]
    [InlineData("{<<: [*a, *b]}", "a a b")]
    [InlineData("{<<: *a, <<: *b}", "b b a")]
    [InlineData("{<<: *c}", "c a")]
    [InlineData("{<<: {<<: *b, y: inner}}", "inner b b")]
    [InlineData("{!!merge <<: *a}", "a a")]
    [InlineData("{'<<': *a}", "")]
    [InlineData("{<<: text, x: <<}", "<<")]
    public void A_merge_adds_the_members_that_a_mapping_lacks(string mapping, string values) =>
        Assert.Equal(values, string.Join(' ', LocalSites.With(("a.yaml", $"{Anchors}m: {mapping}")).Ask("m.(x|y|z)").Values));

    [Fact]
    public void Merges_of_merges_count_towards_the_limit()
    {
        var levels = Enumerable.Range(1, 40).Select(level => $"e{level}: &e{level} {{k: {{<<: *e{level - 1}}}}}\n");

        Assert.Contains(
            "--max-expansion",
            Assert.Throws<Graph.ProblemException>(() => LocalSites.With(("a.yaml", "e0: &e0 {k: 1}\n" + string.Concat(levels))))
                .Message);
    }

    [Theory]
    [InlineData("n[. = 16]", "16")]
    [InlineData("n[. < 16]", "15")]
    [InlineData("n[. = \"0x10\"]", "0x10")]
    [InlineData("\"0x10\"", "key")]
    public void Hexadecimal_and_octal_are_numbers_in_tests(string query, string value) =>
        Assert.Equal([value], LocalSites.With(("a.yaml", "n: [0x10, 0o17, '0x10']\n0x10: key")).Ask(query).Values);

    [Fact]
    public void Of_a_repeated_key_only_the_last_value_has_links_and_ids()
    {
        var sites = LocalSites.With(("a.json", """
            {"a": {"$anchor": "x", "$ref": "gone.json", "n": 1},
             "a": {"$anchor": "x", "n": 2},
             "b": {"$ref": "gone.json", "$ref": "#x"}}
            """));

        Assert.Equal(["2"], sites.Ask("b.\"$ref\"->.n").Values);
        Assert.Empty(sites.Ask("_*.\"$ref\"[not ->]").Rows);
        Assert.Equal(["a.json: line 2 repeats the key 'a', so only its last value counts (2 repeats in all)"], sites.Warnings);
    }
}
