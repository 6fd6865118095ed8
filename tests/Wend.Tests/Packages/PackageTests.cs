using System.IO.Compression;
using System.Reflection;

namespace Wend.Tests.Packages;

public class PackageTests(PackageTests.Packed packed) : IClassFixture<PackageTests.Packed>
{
    [Fact]
    public async Task The_installed_tool_runs_the_main_job_completes_its_words_and_serves_the_console()
    {
        var folder = await packed.FolderAsync();
        await Shell.RunAsync(
            folder, $"dotnet tool install Wend.Cli --version {packed.Version} --tool-path tool --configfile nuget.config");
        const string Setting = "PATH=$PWD/tool:$PATH; ";
        Assert.StartsWith(packed.Version, await Shell.RunAsync(folder, Setting + "wend --version"));
        const string MainJob = "wend query '(_*.a.@href=>)*' clone/docs/samples/site --base '' --from index.html --count";
        Assert.Equal("4\n", await Shell.RunAsync(folder, Setting + MainJob));
        const string Complete = "source <(wend completion bash); "
            + "at() { COMP_LINE=$*; COMP_POINT=${#COMP_LINE}; COMP_WORDS=(\"$@\"); COMP_CWORD=$(($# - 1)); "
            + "_wend; echo ${COMPREPLY[*]}; }; ";
        Assert.Equal(
            "queries query\n--within --without --witness\ncsv\n",
            await Shell.RunAsync(folder, Setting + Complete + "at wend qu; at wend query a --wi; at wend query a --output c"));

        await using var server = await new ServerProcess(
            ["serve", "--listen", "127.0.0.1:0", "--db", Path.Join(folder, "db")],
            program: Path.Join(folder, "tool/wend")).ReadyAsync();
        using var http = new HttpClient { BaseAddress = server.Url };
        foreach (var (path, part) in ((string, string)[])
        [
            ("/", "<title>Wend"),
            ("/console/vendor/editor.js", "acceptCompletion"),
            ("/console/sample.json", "site/guide/install.html"),
        ])
        {
            Assert.Contains(part, await http.GetStringAsync(path, Repository.Cancellation));
        }
    }

    [Fact]
    public async Task The_example_of_the_packages_README_builds_against_them_and_runs()
    {
        var folder = await packed.FolderAsync();
        using var client = ZipFile.OpenRead(Path.Join(folder, $"feed/Wend.Client.{packed.Version}.nupkg"));
        Assert.NotNull(client.GetEntry("lib/net10.0/Wend.Client.xml"));
        using var readme = new StreamReader(client.GetEntry("package.md")!.Open());
        packed.Scratch.Write(
            "program/Program.cs", (await readme.ReadToEndAsync(Repository.Cancellation)).Split("```")[1]["csharp".Length..]);
        packed.Scratch.Write("program/program.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="Wend.Embedded" Version="{packed.Version}" /></ItemGroup>
            </Project>
            """);
        Assert.EndsWith(
            "broken: a.json#/$ref\n",
            await Shell.RunAsync(folder, $"dotnet build program {Packed.Quietly} -o built && dotnet built/program.dll"));
    }

    /// <summary>
    /// The packages of a copy of what git tracks. Their dependencies come from what this build restored, and not from a network.
    /// </summary>
    public sealed class Packed : IDisposable
    {
        // The compiler's server is used, since a fresh compiler for each project spends most of its time warming up.
        internal const string Quietly = "-v q -nodeReuse:false -p:NuGetAudit=false -p:RunAnalyzers=false";

        private Task<string>? _packing;

        internal Scratch Scratch { get; } = new();

        internal string Version { get; } = "0.0.0-test";

        public void Dispose() => Scratch.Dispose();

        internal Task<string> FolderAsync() => _packing ??= PackAsync();

        private async Task<string> PackAsync()
        {
            Repository.Require(Path.Exists(Path.Join(Repository.Root, ".git")), "a git checkout");
            var restored = typeof(Packed).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
                .Single(metadata => metadata.Key == "NuGetPackageRoot").Value;
            Scratch.Write("nuget.config", $"""
                <configuration>
                  <config><add key="globalPackagesFolder" value="packages" /></config>
                  <packageSources><clear /><add key="feed" value="feed" /></packageSources>
                  <fallbackPackageFolders><add key="restored" value="{restored}" /></fallbackPackageFolders>
                </configuration>
                """);
            await Shell.RunAsync(Scratch.Folder, $"""
                set -e; mkdir clone feed
                git -C '{Repository.Root}' ls-files -z --cached --others --exclude-standard |
                  tar -C '{Repository.Root}' --null -T - -cf - | tar -C clone -xf -
                dotnet pack clone/Cluster.sln -o feed -p:Version={Version} -p:ToolPlatforms=none {Quietly}
                """);
            return Scratch.Folder;
        }
    }
}
