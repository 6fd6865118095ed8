namespace Wend.Graph.Budgets;

/// <summary>
/// Threads with deep stacks, made as they are needed. Work starts at once and waits at its checkpoints, so a new request is never
/// queued behind long ones. Only views' work waits in line, which keeps a write that wakes hundreds of them from waking as many
/// threads.
/// </summary>
/// <param name="lineWidth">How many threads serve the line while it keeps moving.</param>
internal sealed class WorkThreads(int lineWidth)
{
    /// <summary>Only the part that is used takes memory.</summary>
    public const int StackBytes = 16 << 20;

    private static readonly TimeSpan MostIdle = TimeSpan.FromSeconds(10);

    private readonly List<Worker> _idle = [];
    private readonly Queue<Action> _line = [];
    private readonly Lock _gate = new();
    private int _servingCount;
    private bool _hasLineMoved;

    /// <param name="work">It must not throw.</param>
    /// <param name="waitsInLine">Whether nobody is waiting for it.</param>
    public void Start(Action work, bool waitsInLine)
    {
        if (!waitsInLine)
        {
            Start(work);
            return;
        }
        lock (_gate)
        {
            _line.Enqueue(work);
            if (_servingCount >= lineWidth) return;
            _servingCount++;
        }
        Start(ServeLine);
    }

    /// <summary>Adds a thread if those that serve the line have been stuck in long work since the last call.</summary>
    public void KeepLineMoving()
    {
        lock (_gate)
        {
            var isStuck = !_hasLineMoved && _line.Count > 0;
            _hasLineMoved = false;
            if (!isStuck) return;
            _servingCount++;
        }
        Start(ServeLine);
    }

    // A thread that has been stuck has had another take its place, and leaves.
    private void ServeLine()
    {
        var beat = Beat.Count;
        while (TryTakeNext(wasStuck: Beat.Count - beat > 1) is { } next)
        {
            beat = Beat.Count;
            next();
        }
    }

    private Action? TryTakeNext(bool wasStuck)
    {
        lock (_gate)
        {
            _hasLineMoved = true;
            if (_line.Count > 0 && !(wasStuck && _servingCount > lineWidth)) return _line.Dequeue();
            _servingCount--;
            return null;
        }
    }

    private void Start(Action work)
    {
        Worker? worker = null;
        lock (_gate)
        {
            // The one that worked last has the warmest cache, and lets the others retire.
            if (_idle.Count > 0)
            {
                worker = _idle[^1];
                _idle.RemoveAt(_idle.Count - 1);
            }
        }
        if (worker is not null) worker.Give(work);
        else new Thread(new Worker(this, work).Run, StackBytes) { IsBackground = true, Name = "wend work" }.UnsafeStart();
    }

    private sealed class Worker(WorkThreads owner, Action first) : IDisposable
    {
        private readonly SemaphoreSlim _hasWork = new(0);
        private Action? _work = first;

        public void Give(Action work)
        {
            _work = work;
            _hasWork.Release();
        }

        public void Run()
        {
            do Perform();
            while (WaitForWork());
            Dispose();
        }

        public void Dispose() => _hasWork.Dispose();

        // An idle thread must not keep the last work's memory alive.
        private void Perform() => Interlocked.Exchange(ref _work, null)!();

        private bool WaitForWork()
        {
            lock (owner._gate) owner._idle.Add(this);
            while (!_hasWork.Wait(MostIdle))
            {
                lock (owner._gate)
                {
                    if (owner._idle.Remove(this)) return false;
                }
            }
            return true;
        }
    }
}
