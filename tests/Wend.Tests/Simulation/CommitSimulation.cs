using System.Text;
using Wend.Cluster.Commits;
using Wend.Engine.Planning;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Tests.Model;

namespace Wend.Tests.Simulation;

public class CommitSimulation
{
    private const string Everything = "(_|@_|->|^=>)*";

    private static readonly string Padding = new(' ', 300_000);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory, MemberData(nameof(Seeds))]
    public Task Nothing_acknowledged_is_lost_and_no_batch_is_seen_in_part(int seed) => Task.Run(
        () => new Run(seed, writesEach: seed == 1 ? 700 : 60).Check(), Repository.Cancellation);

    private sealed class Run(int seed, int writesEach)
    {
        private readonly World _world = new(seed, siteCount: 1 + (seed % 4));
        private readonly Dictionary<long, (string Name, ModelSource? Source)[]> _batches = [];
        private readonly Dictionary<string, long> _versionByKey = [];
        private readonly Dictionary<long, string> _keyByTransaction = [];
        private long _lastAcknowledged;
        private int _readCount;

        public void Check()
        {
            var writers = Task.WhenAll(Enumerable.Range(0, 3).Select(WriteAsync));
            var reader = ReadAsync(() => writers.IsCompleted);
            _world.RunUntil(() => reader.IsCompleted);
            Task.WhenAll(writers, reader).GetAwaiter().GetResult();

            _world.HasFaults = false;
            _world.PowerCycle();
            var last = _world.AskAsync(new BeginRead(), 0, default);
            _world.RunUntil(() => last.IsCompleted);
            Assert.Equal(_world.Committed.Count, ((ReadPoint)last.Result).Version);
            Assert.True(CheckVersion(_world.Committed.Count));

            // Each write was repeated under its key until it was acknowledged, and took effect once.
            Assert.Equal(3 * writesEach, _world.Committed.Count);
            Assert.All(
                _versionByKey, write => Assert.Equal(write.Key, _keyByTransaction[_world.Committed[(int)write.Value - 1]]));
            Assert.True(
                _world is { FencedCount: > 0, TrimCount: > 0 } && _readCount > 0, "the run was too tame to show anything");
            Assert.InRange(_world.BlobCount, 0, 60);
        }

        private static SourceChange ChangeFor(string name, ModelSource? source, bool isLarge)
        {
            if (source is null) return new SourceChange(name, null);

            // Padding makes the part a blob, and soon makes a snapshot due.
            var text = isLarge && source is XmlModel ? $"<!--{Padding}-->{source.Text}" : source.Text;
            var parsed = SourceReader.Read(
                new MemoryStream(Encoding.UTF8.GetBytes(text)), new SourceOrigin(name), ReadOptions.Default, Assert.Fail);
            return new SourceChange(name, parsed.Content, new SourceEntry("any", text.Length));
        }

        private async Task WriteAsync(int writer)
        {
            foreach (var (number, batch) in Generators.Batch.Take(writesEach, (seed * 10) + writer).Index())
            {
                var key = $"{writer}-{number}";
                while (!_versionByKey.ContainsKey(key))
                {
                    try
                    {
                        using var transaction = await Transaction.BeginAsync(_world, _world.Layout, _world, key, default);
                        (_batches[transaction.Id], _keyByTransaction[transaction.Id]) = (batch, key);
                        var changes = batch.Select(
                            change => ChangeFor(change.Name, change.Source, isLarge: number % 3 == 0 && number < 60));
                        _versionByKey[key] = (await transaction.CommitAsync([.. changes], null, 0, default))!.Value;
                        _lastAcknowledged = Math.Max(_lastAcknowledged, _versionByKey[key]);
                    }
                    catch (ProblemException problem) when (problem.Kind is ProblemKind.Unavailable or ProblemKind.Interrupted)
                    {
                    }
                }
            }
        }

        private async Task ReadAsync(Func<bool> isOver)
        {
            for (long checkedVersion = 0; !isOver();)
            {
                try
                {
                    var acknowledged = _lastAcknowledged;
                    var point = (ReadPoint)await _world.AskAsync(new BeginRead(), 0, default);
                    Assert.InRange(point.Version, acknowledged, _world.Committed.Count);
                    if (point.Version < checkedVersion + (writesEach / 30) || !CheckVersion(point.Version)) continue;
                    checkedVersion = point.Version;
                    _readCount++;
                }
                catch (ProblemException problem) when (problem.Kind is ProblemKind.Unavailable or ProblemKind.Interrupted)
                {
                }
            }
        }

        /// <summary>Compares a version with the committed batches applied in order. False if a site no longer has it.</summary>
        private bool CheckVersion(long version)
        {
            Partition[] partitions =
            [
                .. Enumerable.Range(0, _world.Layout.SiteCount).Select(site => _world.Published.Find(site, version)?.After)
                    .OfType<Partition>(),
            ];
            if (partitions.Length < _world.Layout.SiteCount) return false;

            Dictionary<string, ModelSource?> expected = [];
            foreach (var (name, source) in _world.Committed.Take((int)version).SelectMany(transaction => _batches[transaction]))
            {
                expected[name] = source;
            }
            var fresh = new LocalSites(1).Put(expected.Select(source => (source.Key, source.Value?.Text)));
            var spec = new QuerySpec(Everything) { Pairs = true, Strategy = Strategy.Frontier };
            static IEnumerable<string> Rows(Answer answer) => answer.Rows.Select(row => row.GetRawText()).Order();
            Assert.Equal(Rows(fresh.Ask(spec)), Rows(new LocalSites(partitions.Length) { Partitions = partitions }.Ask(spec)));
            return true;
        }
    }
}
