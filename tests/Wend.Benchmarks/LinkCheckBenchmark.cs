namespace Wend.Benchmarks;

/// <summary>Checking the links of whole sites, as a whole process, beside lychee.</summary>
internal static class LinkCheckBenchmark
{
    public static async Task RunAsync(string[] options)
    {
        var lychee = Path.Join(Bench.Cache, "conda/bin/lychee");
        foreach (var site in ((string[])["git-doc", "sqlite3-doc", "jdk"]).Where(options.Wants))
        {
            var pages = Datasets.PathOf(site, "docs");
            List<(string Name, string[] Command)> commands =
            [
                ("wend check --links", [Bench.WendProgram, "check", ".", "--links"]),
                ("wend links", [Bench.WendProgram, "links", "."]),
            ];
            if (!options.Contains("--no-peers"))
            {
                string[] offline = ["--offline", "--include-fragments", "--no-progress", "--root-dir", pages];
                commands.Add(("lychee", [lychee, .. offline, "./**/*.html"]));
            }
            foreach (var (name, command) in commands)
            {
                // Its status says only that some links are broken.
                var (seconds, megabytes) = await Bench.TimeProcessAsync(command, pages, runs: site == "jdk" ? 3 : 9);
                Console.WriteLine($"{site}, {name}: {seconds:F2} s and {megabytes} MB");
            }
        }
    }
}
