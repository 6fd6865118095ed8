using System.Buffers;
using Google.Protobuf;
using Wend.Cluster.Commits;
using Wend.Cluster.Storage;
using Wend.Cluster.Stored;
using Wend.Cluster.Views;
using Wend.Graph;

namespace Wend.Tests.Simulation;

/// <summary>
/// The real sequencer and sites on one thread. A seed decides the order of everything, which messages are lost or
/// repeated, who crashes at which step, and who lives on as a stale owner after being replaced.
/// </summary>
internal sealed class World : IPost, IBlobStore
{
    private const int SequencerNumber = -1;

    private readonly Random _random;
    private readonly List<Action> _steps = [];
    private readonly List<Owner> _owners = [];
    private readonly Dictionary<int, List<(long Number, IMessage Event)>> _journals = [];
    private readonly Dictionary<BlobInfo, List<byte[]>> _blobs = [];
    private readonly List<(IRouted Message, TaskCompletionSource<object> Answer, int[] Age)> _asked = [];

    public World(int seed, int siteCount)
    {
        (_random, Layout) = (new Random(seed), new SiteLayout(siteCount));
        for (var number = SequencerNumber; number < siteCount; number++)
        {
            _journals[number] = [];
            Start(number);
        }
    }

    public SiteLayout Layout { get; }

    public LocalPartitions Published { get; private set; } = new();

    public bool HasFaults { get; set; } = true;

    /// <summary>The transaction of each version, as the journal has it.</summary>
    public List<long> Committed { get; } = [];

    public int FencedCount { get; private set; }

    public int TrimCount { get; private set; }

    public int BlobCount => _blobs.Count;

    public void RunUntil(Func<bool> isDone)
    {
        for (var count = 0; !isDone(); count++)
        {
            Assert.True(count < 2_000_000, "the world is stuck");
            if (_steps.Count == 0 || _random.Next(150) == 0) Tick();
            if (HasFaults && _random.Next(400) == 0)
            {
                Replace(_random.Next(SequencerNumber, Layout.SiteCount), leavesStaleOwner: _random.Next(2) == 0);
            }
            if (_steps.Count == 0) continue;

            // Mostly in order, since otherwise nothing would finish between crashes.
            var at = _random.Next(_random.Next(10) == 0 ? _steps.Count : Math.Min(_steps.Count, 4));
            var step = _steps[at];
            _steps.RemoveAt(at);
            step();
        }
    }

    /// <summary>Loses all that is not in the journals.</summary>
    public void PowerCycle()
    {
        _steps.Clear();
        Published = new LocalPartitions();
        for (var number = SequencerNumber; number < Layout.SiteCount; number++) Replace(number, leavesStaleOwner: false);
    }

    public void Send(IRouted message)
    {
        if (message is not IDirectoryMessage) Deliver(message, _ => { });
    }

    public Task<object> AskAsync(IRouted message, long workBytes, CancellationToken cancellation)
    {
        _asked.Add((message, new TaskCompletionSource<object>(), [0]));
        Ask(_asked[^1].Message, _asked[^1].Answer);
        return _asked[^1].Answer.Task;
    }

    public void Append(BlobInfo blob, int firstChunk, IReadOnlyList<ReadOnlyMemory<byte>> chunks) =>
        _blobs[blob] = [.. _blobs.GetValueOrDefault(blob, []), .. chunks.Select(chunk => chunk.ToArray())];

    public bool TryReadChunk(string key, int chunk, IBufferWriter<byte> output)
    {
        var bytes = _blobs.FirstOrDefault(blob => blob.Key.Key == key).Value?[chunk];
        output.Write(bytes);
        return bytes is not null;
    }

    public List<BlobInfo> BlobsOf(int site) => [.. _blobs.Keys.Where(blob => blob.Site == site)];

    public void Delete(IEnumerable<string> keys)
    {
        foreach (var blob in _blobs.Keys.IntersectBy(keys, blob => blob.Key).ToList()) _blobs.Remove(blob);
    }

    private void Ask(IRouted message, TaskCompletionSource<object> answer) => Deliver(message, reply =>
        _ = reply is Refused refused
            ? answer.TrySetException(new ProblemException(refused.Kind, refused.Message))
            : answer.TrySetResult(reply));

    private void Transmit(Action arrive)
    {
        var copies = !HasFaults ? 1 : _random.Next(30) switch { 0 => 0, 1 => 2, _ => 1 };
        for (var copy = 0; copy < copies; copy++) _steps.Add(arrive);
    }

    private void Deliver(IRouted message, Action<object> reply) => Transmit(() =>
    {
        var candidates =
            _owners.FindAll(owner => owner.Number == (message is ISiteMessage routed ? routed.Site : SequencerNumber));
        var receiver = candidates[_random.Next(candidates.Count)];

        // Half the time as between processes, where only the stored form arrives.
        var sent = message is Prepare prepare && _random.Next(2) == 0 ? prepare with { Decoded = null } : message;
        receiver.Run(() => receiver.Logic.Receive(sent, answer => Transmit(() => reply(answer))));
    });

    private void Tick()
    {
        foreach (var owner in _owners.ToArray()) owner.Run(owner.Logic.Tick);

        // As if views were a few versions behind, so that sites must rebuild versions one by one.
        Send(new ViewFloor(Committed.Count - 3, WantsEach: false));
        _asked.RemoveAll(asked => asked.Answer.Task.IsCompleted);
        foreach (var (message, answer, age) in _asked.ToArray())
        {
            if (++age[0] > 40) answer.TrySetException(ProblemException.Unavailable("no answer"));
            else if (age[0] % 2 == 0) Ask(message, answer);
        }
    }

    private void Replace(int number, bool leavesStaleOwner)
    {
        _owners.RemoveAll(owner => owner.Number == number && !leavesStaleOwner);
        Start(number);
    }

    private void Start(int number)
    {
        var owner = new Owner(this, number);
        _owners.Add(owner);
        foreach (var (_, stored) in _journals[number])
        {
            owner.Logic.Recover(stored.Descriptor.Parser.ParseFrom(stored.ToByteArray()));
        }
        owner.Logic.Start();
    }

    private sealed class Owner : IParticipantHost
    {
        private readonly World _world;
        private readonly List<(long Number, IMessage Event)> _journal;
        private long _lastNumber;
        private long _lastConfirmed;

        public Owner(World world, int number)
        {
            (_world, Number, _journal) = (world, number, world._journals[number]);
            _lastNumber = _lastConfirmed = Newest;
            Logic = number == SequencerNumber
                ? new Sequencer(this, world.Layout)
                : new Site(this, new SiteSetting(world.Layout, "", world.Published, world), number);
        }

        public int Number { get; }

        public IParticipant Logic { get; }

        private long Newest => _journal.Count == 0 ? 0 : _journal[^1].Number;

        public void Run(Action step)
        {
            try
            {
                if (_world._owners.Contains(this)) step();
            }
            catch (ProblemException)
            {
                Crash();
            }
        }

        // The write reaches the journal even if its writer has crashed meanwhile, and the callback is a step of its own.
        public void Persist(IMessage stored, Action then)
        {
            var number = ++_lastNumber;
            _world._steps.Add(() =>
            {
                if (number <= Newest)
                {
                    _world.FencedCount++;
                    Run(Crash);
                    return;
                }
                _journal.Add((number, stored));
                foreach (var commit in (stored as SequencerEvent)?.Commits.Where(
                    commit => commit.Version > _world.Committed.Count) ?? [])
                {
                    _world.Committed.Add(commit.Transaction);
                }
                _world._steps.Add(() => Run(() =>
                {
                    _lastConfirmed = number;
                    then();
                }));
            });
        }

        public void Retire() => throw new NotSupportedException();

        public void Trim(int keptCount)
        {
            var below = _lastConfirmed + 1 - keptCount;
            _world.TrimCount++;
            _world._steps.Add(() => _journal.RemoveAll(stored => stored.Number < below));
        }

        public void ConfirmOwnership(Action then) => _world._steps.Add(() => Run(Newest > _lastNumber ? Crash : then));

        public void Send(IRouted message) => _world.Send(message);

        public void Background<T>(Func<Task<T>> work, Action<T?> then)
            where T : class => _world._steps.Add(() =>
            {
                var result = work().Result;
                _world._steps.Add(() => Run(() => then(result)));
            });

        private void Crash()
        {
            _world._owners.Remove(this);
            if (!_world._owners.Exists(other => other.Number == Number)) _world.Start(Number);
        }
    }
}
