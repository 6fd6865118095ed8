using System.Text;
using Wend.Cluster.Commits;
using Wend.Cluster.Messages;
using Wend.Engine.Runtime;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Tests.Model;

namespace Wend.Tests.Simulation;

/// <summary>Three writers and a reader in the world of one seed, and what must hold of all that they are told.</summary>
internal sealed class Schedule(int seed, int writesEach)
{
    private const string Everything = "(_|@_|->|^=>)*";

    private static readonly string Padding = new(' ', 300_000);

    private readonly Dictionary<(long Epoch, long Transaction), Write> _writes = [];
    private readonly Dictionary<string, long> _acknowledged = [];

    public World World { get; } = new(seed, siteCount: 1 + (seed % 4));

    public int ReadCount { get; private set; }

    private SimulatedServer Server => World.Server;

    public void Check()
    {
        var writers = Task.WhenAll(Enumerable.Range(0, 3).Select(WriteAsync));
        var reader = ReadAsync(() => writers.IsCompleted);
        World.RunUntil(() => reader.IsCompleted);
        reader.GetAwaiter().GetResult();
        writers.GetAwaiter().GetResult();

        World.HasFaults = false;
        var cold = World.PowerCycle();
        var opened = cold.AskAsync(new BeginRead(), 0, default);
        World.RunUntil(() => opened.IsCompleted);
        var version = ((ReadPoint)opened.GetAwaiter().GetResult()).Version;
        Assert.Equal(Server.Disk.Commits[^1].Version, version);
        Assert.True(CheckVersion(cold, version));

        // Each write was repeated under its key until it was acknowledged. It took effect once, unless the server itself lost it.
        Assert.Equal(3 * writesEach, _acknowledged.Count);
        Assert.Distinct(Server.Disk.Commits.Select(commit => WriteOf(commit).Key));
        var made = Server.Disk.Commits.Concat(Server.LostCommits).Select(commit => (WriteOf(commit).Key, commit.Version));
        Assert.Empty(_acknowledged.Select(write => (write.Key, write.Value)).Except(made));
        if (!Server.HasLostAnOwner) Assert.Distinct(_acknowledged.Values);
        Assert.InRange(Server.Disk.Blobs.Count, 0, 60);
    }

    private static bool IsPassing(ProblemException problem) => problem.Kind is ProblemKind.Unavailable or ProblemKind.Interrupted;

    private static SourceChange ChangeFor(string name, ModelSource? source, bool isLarge)
    {
        if (source is null) return new SourceChange(name, null);

        // Padding makes the part a blob, and soon makes a snapshot due.
        var text = isLarge && source is XmlModel ? $"<!--{Padding}-->{source.Text}" : source.Text;
        var parsed = SourceReader.Read(
            new MemoryStream(Encoding.UTF8.GetBytes(text)), new SourceOrigin(name), ReadOptions.Default, Assert.Fail);
        return new SourceChange(name, parsed.Content, new SourceEntry("any", text.Length));
    }

    private Write WriteOf(Decided commit) => _writes[(commit.Epoch, commit.Transaction)];

    private async Task WriteAsync(int writer)
    {
        foreach (var (number, batch) in Generators.Batch.Take(writesEach, (seed * 10) + writer).Index())
        {
            var write = new Write($"{writer}-{number}", batch);
            while (!_acknowledged.ContainsKey(write.Key))
            {
                try
                {
                    _acknowledged[write.Key] = await CommitAsync(write, isLarge: number % 3 == 0 && number < 60);
                }
                catch (ProblemException problem) when (IsPassing(problem))
                {
                }
            }
        }
    }

    private async Task<long> CommitAsync(Write write, bool isLarge)
    {
        var cluster = World.AnyCluster;
        using var transaction =
            await Transaction.BeginAsync(cluster, World.Layout, cluster.AnyMember?.Segments, write.Key, default);
        _writes[(cluster.Epoch, transaction.Id)] = write;

        // As a restore does.
        if (World.Random.Next(40) == 0) transaction.LeastVersion = Server.Clock;
        var changes = write.Batch.Select(change => ChangeFor(change.Name, change.Source, isLarge));
        return (await transaction.CommitAsync([.. changes], null, 0, default))!.Value;
    }

    private async Task ReadAsync(Func<bool> isOver)
    {
        for (var checkedCount = 0; !isOver();)
        {
            try
            {
                var (cluster, lossCount) = (World.AnyCluster, Server.LossCount);
                var acknowledged = Server.Disk.Commits.LastOrDefault(commit =>
                    _acknowledged.GetValueOrDefault(WriteOf(commit).Key) == commit.Version);
                var point = (ReadPoint)await cluster.AskAsync(new BeginRead(), 0, default);
                if (Server.LossCount > lossCount) continue;

                Assert.InRange(point.Version, acknowledged?.Version ?? 0, Server.Disk.Commits.LastOrDefault()?.Version ?? 0);
                if (_acknowledged.Count < checkedCount + (writesEach / 30) || !CheckVersion(cluster, point.Version)) continue;
                checkedCount = _acknowledged.Count;
                ReadCount++;
            }
            catch (ProblemException problem) when (IsPassing(problem))
            {
            }
        }
    }

    /// <summary>Compares a version with the committed batches applied in order. False if a site no longer has it.</summary>
    private bool CheckVersion(SimulatedCluster cluster, long version)
    {
        Partition[] partitions =
        [
            .. Enumerable.Range(0, World.Layout.SiteCount).Select(site => cluster.Published.FindPartition(site, version))
                .OfType<Partition>(),
        ];
        if (partitions.Length < World.Layout.SiteCount) return false;

        Dictionary<string, ModelSource?> expected = [];
        var commits = Server.Disk.Commits.TakeWhile(commit => commit.Version <= version);
        foreach (var (name, source) in commits.SelectMany(commit => WriteOf(commit).Batch)) expected[name] = source;

        var fresh = new LocalSites(1).Put(expected.Select(source => (source.Key, source.Value?.Text)));
        var spec = new QuerySpec(Everything) { Pairs = true, Strategy = Strategy.Frontier };
        static IEnumerable<string> Rows(Answer answer) => answer.Rows.Select(row => row.GetRawText()).Order();
        Assert.Equal(Rows(fresh.Ask(spec)), Rows(new LocalSites(partitions.Length) { Partitions = partitions }.Ask(spec)));
        return true;
    }

    private sealed record Write(string Key, (string Name, ModelSource? Source)[] Batch);
}
