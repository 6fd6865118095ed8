using System.Diagnostics;
using System.Globalization;

namespace Wend.Tests.Fuzzing;

/// <summary>
/// Copies this program, has SharpFuzz rewrite Wend's assemblies in the copy so that they count branches, and runs the copy once
/// for each target. A hang or a stack overflow thus ends only that target's run.
/// </summary>
public class Fuzzer
{
    private const string TargetVariable = "WEND_FUZZ_CHILD";

    private static readonly string[] Rewritten = ["Graph", "Formats", "Languages", "Engine", "Schemas", "Cluster"];
    private static readonly string Folder = Path.Join(Repository.Root, "artifacts", "fuzz");
    private static readonly string Copy = Path.Join(Folder, "program");

    public static TheoryData<string> Names => [.. FuzzTargets.All.Select(target => target.Name)];

    [Theory, MemberData(nameof(Names))]
    public void Each_target_takes_its_seeds_and_a_few_mutations(string name)
    {
        var target = FuzzTargets.Named(name);
        List<byte[]> seeds = [.. target.Seeds()];
        Assert.Contains(seeds, seed => Record.Exception(() => target.Run(seed)) is null);
        var mutator = new Mutator(new Random(1), seeds);
        for (var count = 0; count < 20; count++) Assert.Null(FuzzRun.FindingOf(target, mutator.Next()));
    }

    [Fact(Explicit = true)]
    public async Task Finds_nothing()
    {
        if (Environment.GetEnvironmentVariable(TargetVariable) is { } own)
        {
            var run = new FuzzRun(FuzzTargets.Named(own), Setting("WEND_FUZZ_SEED", 1), Folder);
            File.WriteAllText(ReportOf(own), run.Run(TimeSpan.FromSeconds(Setting("WEND_FUZZ_SECONDS", 30))));
            return;
        }

        MakeCopy();
        var names = Environment.GetEnvironmentVariable("WEND_FUZZ_TARGETS")?.Split(',').Select(FuzzTargets.Named);
        foreach (var target in names ?? FuzzTargets.All)
        {
            TestContext.Current.TestOutputHelper!.WriteLine($"{target.Name}: {await RunCopyAsync(target.Name)}");
        }
        Assert.Empty(Directory.GetFiles(Folder, "*.input"));
    }

    private static int Setting(string name, int otherwise) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : otherwise;

    private static string ReportOf(string target) => Path.Join(Folder, $"{target}.report");

    private static void MakeCopy()
    {
        if (Directory.Exists(Folder)) Directory.Delete(Folder, recursive: true);
        Directory.CreateDirectory(Copy);
        foreach (var file in Directory.GetFiles(AppContext.BaseDirectory))
        {
            File.Copy(file, Path.Join(Copy, Path.GetFileName(file)));
        }
        foreach (var project in Rewritten)
        {
            // The scheduler's own threads would count branches that no input caused.
            SharpFuzz.Fuzzer.Instrument(
                Path.Join(Copy, $"Wend.{project}.dll"),
                type => !type.StartsWith("Wend.Graph.Budgets", StringComparison.Ordinal),
                SharpFuzz.Options.Value);
        }
    }

    private static async Task<string> RunCopyAsync(string target)
    {
        var test = $"{typeof(Fuzzer).FullName}.{nameof(Finds_nothing)}";
        var start = new ProcessStartInfo("dotnet", [Path.Join(Copy, "Wend.Tests.dll"), "-method", test, "-explicit", "only"])
        {
            Environment = { [TargetVariable] = target, ["DOTNET_GCHeapHardLimit"] = "0x80000000" },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var copy = Process.Start(start)!;
        var output = await Task.WhenAll(copy.StandardOutput.ReadToEndAsync(), copy.StandardError.ReadToEndAsync());
        if (File.Exists(ReportOf(target))) return File.ReadAllText(ReportOf(target));

        File.WriteAllLines(Path.Join(Folder, $"{target}-fatal.txt"), output);
        File.Move(FuzzRun.LastInputIn(Folder, target), Path.Join(Folder, $"{target}-fatal.input"));
        return "an input hung or ended the process";
    }
}
