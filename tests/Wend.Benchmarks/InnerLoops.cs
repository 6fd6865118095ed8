using System.Text;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Wend.Engine.Paths.Indexes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Benchmarks;

/// <summary>The loops that the workloads spend their time in, each on its own, with what it allocates.</summary>
[MemoryDiagnoser]
public class InnerLoops
{
    private const int Count = 1 << 20;

    private readonly int[] _randomIds = new Random(1).GetItems<int>([.. Enumerable.Range(0, Count)], Count);
    private readonly int[] _upper = [.. Enumerable.Range(0, Count / 8).Select(rank => rank * 16)];
    private readonly int[] _lower = [.. Enumerable.Range(0, Count).Select(rank => (rank * 2) + 1)];
    private readonly ulong[] _some = [.. Enumerable.Repeat(0x00F0_1001_0000_F101UL, Count / 64)];
    private readonly byte[] _page = Encoding.UTF8.GetBytes(
        "<!doctype html><title>t</title>"
            + string.Concat(
                Enumerable.Range(0, 1000).Select(n => $"<p class=c>Text &amp; <a href='{n % 50}.html#x'>link</a></p>\n")));

    internal static Task RunAsync(string[] options)
    {
        BenchmarkRunner.Run<InnerLoops>(
            DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
                .WithArtifactsPath(Path.Join(Bench.Cache, "loops")),
            options);
        return Task.CompletedTask;
    }

    /// <summary>Marks and queues one of a million random nodes.</summary>
    [Benchmark(OperationsPerInvoke = Count)]
    public long QueueNode()
    {
        var queue = new StateQueue(Bits.ForCount(Count), new QueryBudget(Limits.Default, default));
        for (var at = 0; at < Count; at += 16) queue.Add(_randomIds.AsSpan(at, 16));
        return queue.SeenCount;
    }

    /// <summary>Counts an answer.</summary>
    [Benchmark]
    public long CountMillionBits() => _some.CountSet();

    /// <summary>From 25,000 nodes to those inside them.</summary>
    [Benchmark]
    public ulong[] JoinDown() => RegionJoins.Down(_upper, _some, _lower);

    /// <summary>From 200,000 nodes to those around them.</summary>
    [Benchmark]
    public ulong[] JoinUp()
    {
        var around = Bits.ForCount(_upper.Length);
        RegionJoins.Up(_lower, _some, _upper, around);
        return around;
    }

    /// <summary>Reads 60 kB of HTML.</summary>
    [Benchmark]
    public object ReadPage() =>
        SourceReader.Read(new MemoryStream(_page), new SourceOrigin("a.html"), ReadOptions.Default, _ => { });
}
