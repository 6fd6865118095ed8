using System.Diagnostics;
using System.Globalization;

namespace Wend.Benchmarks;

/// <summary>Checking the links of whole sites, as a whole process, beside lychee.</summary>
internal static class LinkCheckBenchmark
{
    public static async Task RunAsync(string[] options)
    {
        var wend = Environment.GetEnvironmentVariable("WEND_PROGRAM") ?? Path.Join(AppContext.BaseDirectory, "wend");
        var lychee = Path.Join(Bench.Cache, "conda/bin/lychee");
        foreach (var site in ((string[])["git-doc", "sqlite3-doc", "jdk"]).Where(options.Wants))
        {
            var pages = Datasets.PathOf(site, "docs");
            List<(string Name, string[] Command)> commands =
            [
                ("wend check --links", [wend, "check", ".", "--links"]),
                ("wend links", [wend, "links", "."]),
            ];
            if (!options.Contains("--no-peers"))
            {
                string[] offline = ["--offline", "--include-fragments", "--no-progress", "--root-dir", pages];
                commands.Add(("lychee", [lychee, .. offline, "./**/*.html"]));
            }
            foreach (var (name, command) in commands)
            {
                var megabytes = 0;
                var seconds =
                    await Bench.SecondsAsync(async () => megabytes = await RunAsync(command, pages), site == "jdk" ? 3 : 9);
                Console.WriteLine($"{site}, {name}: {seconds:F2} s and {megabytes} MB");
            }
        }
    }

    /// <summary>Gives its greatest resident size. Its status says only that some links are broken.</summary>
    private static async Task<int> RunAsync(string[] command, string folder)
    {
        using var scratch = new Scratch();
        const string Timed = """/usr/bin/time --quiet --format %M --output "$0" "$@" > /dev/null 2>&1""";
        using var process = Process.Start(
            new ProcessStartInfo("sh", ["-c", Timed, scratch["kB"], .. command]) { WorkingDirectory = folder })!;
        await process.WaitForExitAsync();
        return int.Parse(await File.ReadAllTextAsync(scratch["kB"]), CultureInfo.InvariantCulture) >> 10;
    }
}
