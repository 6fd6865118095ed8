namespace Wend.Graph.Budgets;

/// <summary>Counts the beats of the scheduler. It stands apart so that reading it needs no check that a class is ready.</summary>
internal static class Beat
{
    private static int _count;

    public static int Count => Volatile.Read(ref _count);

    public static void Next() => Interlocked.Increment(ref _count);
}

/// <summary>
/// Runs all heavy work of a process, on threads of its own, so that the pool stays free for the web server and the actors. While
/// any <see cref="Budget"/> has a run under way, it beats 50 times a second, and each time shares out memory and cores anew.
/// </summary>
internal sealed class Scheduler(IHeap heap, int cores)
{
    private static readonly TimeSpan BeatTime = TimeSpan.FromMilliseconds(20);

    private readonly MemoryShares _memory = new(heap);
    private readonly List<Job> _running = [];
    private readonly HashSet<Job> _views = [];
    private readonly Lock _gate = new();
    private bool _isBeating;

    public static Scheduler OfProcess { get; } = new(new ProcessHeap(), Environment.ProcessorCount);

    public WorkThreads Threads { get; } = new(lineWidth: Math.Max(1, cores - 1));

    public void Begin(Job job)
    {
        lock (_gate)
        {
            if (job.IsRetired) return;
            job.Restart();
            _running.Add(job);
            if (job.Kind == WorkKind.View) _views.Add(job);
            if (_isBeating) return;
            _isBeating = true;
        }
        new Thread(KeepBeating) { IsBackground = true, Name = "wend scheduler" }.UnsafeStart();
    }

    public void End(Job job)
    {
        lock (_gate)
        {
            // Threads that are still at it have been told to stop, and hold its memory until they have.
            if (!job.IsRefused) _running.Remove(job);
            job.HasTurn = true;
        }
    }

    /// <summary>A job whose threads have yet to notice stays until they have, since its memory is not free before that.</summary>
    public void Forget(Job job)
    {
        lock (_gate)
        {
            _views.Remove(job);
            if (!job.WantsCore) _running.Remove(job);
        }
    }

    /// <summary>Takes the job's turn away until a beat has found room, unless there is plenty.</summary>
    public void Request(Job job, long bytes)
    {
        if (bytes < Job.MostSmallBytes) return;
        lock (_gate)
        {
            if (_memory.HasPlentyFor(bytes) || !_running.Contains(job)) return;
            job.Wanted += bytes;
            job.HasTurn = false;
        }
    }

    /// <summary>What to tell a job for which the runtime itself had no memory.</summary>
    public ProblemException OutOfMemory(Job job)
    {
        lock (_gate)
        {
            var isAlone = !_running.Exists(other => other != job && other.IsLarge);
            return isAlone ? MemoryShares.TooLarge(heap.Read().Limit) : MemoryShares.Busy();
        }
    }

    private void KeepBeating()
    {
        // It stays for a while with nothing to do, so that a run of small requests does not start a thread for each.
        const int MostIdleBeats = 100;
        for (var idleBeats = 0; ; Thread.Sleep(BeatTime))
        {
            lock (_gate)
            {
                _running.RemoveAll(job => job.IsRetired && !job.WantsCore);
                idleBeats = _running.Count == 0 ? idleBeats + 1 : 0;
                if (idleBeats > MostIdleBeats)
                {
                    _isBeating = false;
                    return;
                }
                Share();
            }
        }
    }

    private void Share()
    {
        try
        {
            _memory.Beat(_running, _views);
            CoreShares.Deal(_running, cores);
            Threads.KeepLineMoving();
        }
        catch (OutOfMemoryException)
        {
            // The runs will meet the same, and free what they have.
        }
        Beat.Next();
    }
}
