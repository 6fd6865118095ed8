namespace Wend.Tests.Links;

public sealed class RepositoryLinkTests : IDisposable
{
    private readonly LinkedFiles _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("resources: [../base]", "base/kustomization.yml")]
    [InlineData("bases: [../base/]", "base/kustomization.yml")]
    [InlineData("components: [../part]", "part/Kustomization")]
    [InlineData("resources: [..]", "kustomization.yaml")]
    [InlineData("patches: [{path: 'a#1.yaml'}, {patch: b.yaml}]", "live/a#1.yaml")]
    [InlineData("patchesStrategicMerge: ['a#1.yaml', 'kind: Pod']", "live/a#1.yaml")]
    [InlineData("configMapGenerator: [{files: [key=app.ini], literals: [a=b]}]", "live/app.ini")]
    [InlineData("secretGenerator: [{envs: [app.ini]}]", "live/app.ini")]
    [InlineData("resources: [../base, 'github.com/o/r/k?ref=v1', 'git@git.example:o/r']", "base/kustomization.yml")]
    public async Task A_kustomization_leads_to_its_files(string text, string target)
    {
        foreach (var name in "kustomization.yaml base/kustomization.yml base/README.md part/Kustomization".Split(' '))
        {
            _files.Write(name, "namespace: shop");
        }
        _files.Write("live/a#1.yaml", "");
        _files.Write("live/app.ini", "");
        _files.Write("live/kustomization.yaml", text);

        Assert.Equal([target], await _files.ReachAsync("~>", "live/kustomization.yaml"));
        Assert.Empty(await _files.FindingsAsync());
    }

    [Fact]
    public async Task A_folder_with_no_kustomization_or_with_two_is_a_finding()
    {
        _files.Write("Kustomization", "resources:\n- none\n- two");
        _files.Write("none/pod.yaml", "kind: Pod");
        _files.Write("two/kustomization.yaml", "");
        _files.Write("two/kustomization.yml", "");

        Assert.Equal(["Kustomization:2", "Kustomization:3"], await _files.FindingsAsync());
    }

    [Fact]
    public async Task A_pom_leads_to_its_modules_and_its_parent()
    {
        _files.Write("pom.xml", """
            <project xmlns="http://maven.apache.org/POM/4.0.0">
              <parent><relativePath/></parent>
              <modules><module> core </module><module>org.example.xml</module><module>${extra}</module></modules>
              <profiles><profile><modules><module>core/other.xml</module></modules></profile></profiles>
              <modules><module>docs</module></modules>
              <build><modules><module>no.link</module></modules></build>
            </project>
            """);
        _files.Write("core/pom.xml", "<project><parent><relativePath>..</relativePath></parent></project>");
        _files.Write("core/other.xml", "<project/>");
        _files.Write("org.example.xml/pom.xml", @"<project><parent><relativePath>..\pom.xml</relativePath></parent></project>");
        _files.Write("docs/README.md", "Not a module.");

        Assert.Equal(["core/other.xml", "core/pom.xml", "org.example.xml/pom.xml"], await _files.ReachAsync("~>", "pom.xml"));
        Assert.Equal(["core/pom.xml", "org.example.xml/pom.xml"], await _files.ReachAsync("^~>", "pom.xml"));
        Assert.Equal(["pom.xml:5"], await _files.FindingsAsync());
    }

    [Theory]
    [InlineData("a.yaml", "jobs: {x: {uses: lib}}\nuses: gone", "*.yaml=jobs._.uses")]
    [InlineData("a.yaml", "uses: [lib/, '${{ x }}', 'git@git.example:o/r']\n---\nname: b", "**/a.*=uses")]
    [InlineData("a.json", """{"a.b": {"c": "./lib"}}""", "a.json=\"a.b\".c")]
    [InlineData("a.xml", "<a><use from='lib'/></a>", "*.xml=a.use.@from")]
    [InlineData("a.xml", "<a><use>\n  lib\n</use></a>", "r/*.xml=a.use")]
    public async Task A_declared_link_to_a_folder_finds_its_first_index(string name, string text, string place)
    {
        _files.Write(name, text);
        _files.Write("lib/main.tf", "");
        _files.Write("lib/second.json", """{"uses": "gone"}""");
        _files.Options = ["--link-at", place, "--index", "main.tf", "--index", "second.json"];

        Assert.Equal(["lib/main.tf"], await _files.ReachAsync("~>", name));
        Assert.Empty(await _files.FindingsAsync());
    }

    [Theory]
    [InlineData("--link-at", "uses")]
    [InlineData("--link-at", "*.json=")]
    [InlineData("--link-at", "*.json=a..b")]
    [InlineData("--link-at", "*.json=_*.b")]
    [InlineData("--index", "a/b")]
    public async Task A_malformed_declaration_is_refused(string option, string value)
    {
        var run = await _files.RunAsync("check", "--links", option, value);

        Assert.Equal(2, run.Status);
        Assert.Contains($"'{value}'", run.Errors);
    }
}
