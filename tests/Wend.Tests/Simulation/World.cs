using Wend.Graph;

namespace Wend.Tests.Simulation;

/// <summary>
/// The real sequencer, sites and tenures on one thread. A seed decides the order of everything: which messages are lost or
/// repeated, who crashes or moves at which step, who lives on after being replaced, when a second owner takes the database, and
/// when the database restarts or loses its tail.
/// </summary>
internal sealed class World
{
    private readonly List<Action> _steps = [];
    private readonly List<SimulatedCluster> _clusters = [];
    private Queue<int> _faults = [];

    public World(int seed, int siteCount)
    {
        (Random, Layout) = (new Random(seed), new SiteLayout(siteCount));
        _clusters.Add(new SimulatedCluster(this));
    }

    public Random Random { get; }

    public SiteLayout Layout { get; }

    public SimulatedServer Server { get; } = new();

    public bool HasFaults { get; set; } = true;

    public int TrimCount { get; set; }

    public int TakeoverCount { get; private set; }

    /// <summary>Clients do not know which of two owners is the true one.</summary>
    public SimulatedCluster AnyCluster => _clusters[Random.Next(_clusters.Count)];

    public void Later(Action step) => _steps.Add(step);

    public void Transmit(Action arrive)
    {
        var copies = !HasFaults ? 1 : Random.Next(30) switch { 0 => 0, 1 => 2, _ => 1 };
        for (var copy = 0; copy < copies; copy++) Later(arrive);
    }

    public void RunUntil(Func<bool> isDone)
    {
        for (var count = 0; !isDone(); count++)
        {
            Assert.True(count < 2_000_000, "the world is stuck");
            if (_steps.Count == 0 || Random.Next(150) == 0) Tick();
            if (HasFaults && Random.Next(300) == 0) CauseFault();
            if (_steps.Count == 0) continue;

            // Mostly in order, since otherwise nothing would finish between crashes.
            var at = Random.Next(Random.Next(10) == 0 ? _steps.Count : Math.Min(_steps.Count, 4));
            var step = _steps[at];
            _steps.RemoveAt(at);
            step();
        }
    }

    /// <summary>Loses all that is not in the database, and opens that cold.</summary>
    public SimulatedCluster PowerCycle()
    {
        _steps.Clear();
        _clusters.Clear();
        _clusters.Add(new SimulatedCluster(this));
        return _clusters[0];
    }

    private void CauseFault()
    {
        // Drawn without putting back, so that even a short run has every kind.
        if (_faults.Count == 0) _faults = new(Enumerable.Range(0, 16).OrderBy(_ => Random.Next()));
        var cluster = AnyCluster;
        switch (_faults.Dequeue())
        {
            case 0: Server.Restart(); break;
            case 1 or 2: Server.LoseTail(Random); break;
            case 3: cluster.Kill(cluster.AnyMember); break;
            case 4 or 5: TakeOver(); break;
            default: cluster.MoveAnyActor(leavesStaleOne: Random.Next(2) == 0); break;
        }
    }

    private void TakeOver()
    {
        if (Random.Next(4) == 0) _clusters.ForEach(cluster => cluster.KillAll());
        _clusters.Add(new SimulatedCluster(this));
        TakeoverCount++;
    }

    private void Tick()
    {
        foreach (var cluster in _clusters.ToArray()) cluster.Tick();
        if (_clusters.TrueForAll(cluster => cluster.AnyMember is null)) _clusters.Add(new SimulatedCluster(this));
        _clusters.RemoveAll(cluster => cluster.IsGone);
    }
}
