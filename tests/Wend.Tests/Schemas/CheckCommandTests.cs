using Wend.Client;

namespace Wend.Tests.Schemas;

public class CheckCommandTests
{
    [Fact]
    public async Task A_check_gates_with_its_exit_status_and_names_the_file_at_fault()
    {
        using var folder = new Scratch();
        folder.Write("parts/b.mod", "<!ELEMENT b EMPTY>");
        folder.Write("secret.txt", "<!ELEMENT b EMPTY>");
        var dtd = folder.Write("a.dtd", "<!ENTITY % b SYSTEM 'parts/b.mod'> %b; <!ELEMENT a (b)>");
        var (good, bad) = (folder.Write("good.xml", "<a><b/></a>"), folder.Write("bad.xml", "<a/>"));
        Assert.Equal(new WendRun(0, "", ""), await WendRun.OfAsync("check", good, "--dtd", dtd));
        var failed = await WendRun.OfAsync("check", good, bad, "--dtd", dtd);
        Assert.Equal((1, "a ends where b should come"), (failed.Status, Assert.Single(failed.Rows).Text("reason")));

        var prying = await WendRun.OfAsync(
            "check", good, "--dtd", folder.Write("p.dtd", "<!ENTITY % b SYSTEM 'secret.txt'> %b; <!ELEMENT a (b)>"));
        Assert.Equal((2, true), (prying.Status, prying.Errors.Contains("not to be had", StringComparison.Ordinal)));
        var malformed = await WendRun.OfAsync("check", good, "--constraints", folder.Write("c.check", "links.\nkey {a} {b}."));
        Assert.StartsWith($"error: {folder["c.check"]}:2:9: expected ':'", malformed.Errors);
        var (fine, coarse) = (folder.Write("f.schema", "A { a: string }"), folder.Write("c.schema", "B { ... }"));
        Assert.Equal(0, (await WendRun.OfAsync("check", "--schema", fine, "--refines", coarse)).Status);
        Assert.Equal(1, (await WendRun.OfAsync("check", "--schema", coarse, "--refines", fine)).Status);
    }

    [Fact]
    public async Task Lines_and_validity_outlive_a_restart_and_a_backup()
    {
        using var folder = new Scratch();
        var file = folder.Write("a.xml", "<!DOCTYPE a [<!ELEMENT a EMPTY>]>\n\n<a n='1'/>");
        (await WendRun.OfAsync("load", file, "--db", folder["one"])).Succeeded();
        (await WendRun.OfAsync("backup", folder["backup"], "--db", folder["one"])).Succeeded();
        (await WendRun.OfAsync("restore", folder["backup"], "--db", folder["two"])).Succeeded();
        var direct = await WendRun.OfAsync("check", file);
        Assert.Equal(3, Assert.Single(direct.Rows).GetProperty("line").GetInt32());
        Assert.Equal(direct, await WendRun.OfAsync("check", "--db", folder["two"]));
    }

    [Fact]
    public async Task A_subscriber_hears_of_each_violation_and_of_its_repair()
    {
        using var folder = new Scratch();
        await using var server = await TestServer.StartAsync();
        var schema = folder.Write("s.schema", "Root { a: A } A { @href: string }");
        (await WendRun.OfAsync("check", "--valid", "--links", "--schema", schema, "--view", "bad", "--server", server.Url))
            .Succeeded();
        await using var subscriber = new Subscriber(server.Client, "bad");
        await subscriber.NextAsync();
        await server.Client.PutAllAsync(
            ("a.xml", "<!DOCTYPE a [<!ELEMENT a (a)><!ATTLIST a href CDATA #IMPLIED n CDATA #IMPLIED>]><a href='b.xml' n=''/>"));
        Assert.EndsWith(" +a.xml#/a[1] +a.xml#/a[1]/@href +a.xml#/a[1]/@n", await subscriber.NextAsync());
        await server.Client.PutAllAsync(("b.xml", "<a/>"));
        Assert.EndsWith(" -a.xml#/a[1]/@href", await subscriber.NextAsync());
        await Assert.ThrowsAsync<WendException>(() => server.Client.CreateViewAsync(
            "guide", new Query("guide") { Language = QueryLanguage.Schema }, Repository.Cancellation));
    }

    [Theory, InlineData("tree", "└─ `\"]<b>`  ×1  integer  \"1\""), InlineData(
        "dot",
        "[label=\"&#96;&#34;&#93;&#60;b&#62;&#96;\"]"), InlineData("mermaid", "|\"#96;#34;#93;#60;b#62;#96;\"|")]
    public async Task A_label_stays_text_in_a_drawing(string format, string expected)
    {
        using var folder = new Scratch();
        Assert.Contains(
            expected,
            (await WendRun.OfAsync(
                "schema", "guide", folder.Write("a.json", """{"a": {"\"]<b>": 1}}"""), "--output", format)).Output);
    }
}
