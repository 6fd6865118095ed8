using System.Diagnostics;
using Wend.Graph;

namespace Wend.Tests.Fuzzing;

/// <summary>Feeds one target with mutations of its seeds, and keeps for further mutation those that reach new code.</summary>
internal sealed class FuzzRun(FuzzTarget target, int seed, string folder)
{
    private const long MostAllocated = 512 << 20;

    /// <summary>Long inputs are tried but not kept, since they would slow all that are made from them.</summary>
    private const int MostGrowth = 1024;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    private readonly Coverage _coverage = new();
    private readonly HashSet<string> _findings = [];

    /// <summary>Where the input being tried lies, in case it ends the process.</summary>
    public static string LastInputIn(string folder, string target) => Path.Join(folder, $"{target}.last");

    /// <summary>What is wrong with the target's handling of an input, if anything.</summary>
    public static string? FindingOf(FuzzTarget target, byte[] input)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var error = Record.Exception(() => target.Run(input));
        if (error is not (null or ProblemException { Kind: not ProblemKind.Internal })) return error.ToString();
        return GC.GetAllocatedBytesForCurrentThread() - before > MostAllocated ? "a large allocation" : null;
    }

    /// <summary>Returns a line of figures. Each finding is left in the folder, beside its input.</summary>
    public string Run(TimeSpan time)
    {
        List<byte[]> corpus = [.. target.Seeds()];
        var longestKept = corpus.Max(input => input.Length) + MostGrowth;
        var mutator = new Mutator(new Random(seed), corpus);
        using var last = File.OpenHandle(LastInputIn(folder, target.Name), FileMode.Create, FileAccess.Write);
        using var watchdog = new Timer(_ => Process.GetCurrentProcess().Kill());
        var (clock, seedCount, tried) = (Stopwatch.StartNew(), corpus.Count, 0);
        for (; tried < seedCount || clock.Elapsed < time; tried++)
        {
            var input = tried < seedCount ? corpus[tried] : mutator.Next();
            RandomAccess.Write(last, input, fileOffset: 0);
            RandomAccess.SetLength(last, input.Length);
            watchdog.Change(LongestWait, Timeout.InfiniteTimeSpan);

            var finding = FindingOf(target, input);
            var isNew = _coverage.TakeNews();
            if (finding is not null) Keep(finding, input);
            else if (isNew && tried >= seedCount && input.Length <= longestKept) corpus.Add(input);
        }
        return $"{tried:N0} inputs in {clock.Elapsed.TotalSeconds:F0} s, {_coverage.BranchCount:N0} branches, "
            + $"{_findings.Count} findings";
    }

    // Findings that are thrown from the same place in Wend count as one.
    private void Keep(string finding, byte[] input)
    {
        var place = finding.Split('\n').FirstOrDefault(line => line.Contains(" at Wend.", StringComparison.Ordinal));
        if (!_findings.Add(place ?? finding)) return;
        var path = Path.Join(folder, $"{target.Name}-{_findings.Count}");
        File.WriteAllBytes(path + ".input", input);
        File.WriteAllText(path + ".txt", finding);
    }
}
