using System.Diagnostics.CodeAnalysis;

namespace Wend.Graph.Budgets;

/// <summary>One budget as the scheduler sees it. The budget's threads report here, and the scheduler decides here.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The event holds nothing to free until its handle is asked for.")]
internal sealed class Job(WorkKind kind, Limits limits, Action<ProblemException> refuse)
{
    /// <summary>A run that has allocated less than this never waits for memory, and is never refused any.</summary>
    public const long MostSmallBytes = 8 << 20;

    private readonly ManualResetEventSlim _hasTurn = new(initialState: true, spinCount: 0);
    private int _threadCount;
    private long _allocated;
    private long _kept;

    public WorkKind Kind => kind;

    public Limits Limits => limits;

    /// <summary>Whether a thread is working for it, or would be if it had its turn.</summary>
    public bool WantsCore => Volatile.Read(ref _threadCount) > 0;

    /// <summary>The bytes that this run has allocated, garbage included, up to its last checkpoint.</summary>
    public long Allocated => Volatile.Read(ref _allocated);

    public bool IsLarge => Allocated + Wanted > MostSmallBytes;

    /// <summary>The bytes that it is about to allocate.</summary>
    public long Wanted { get; set; }

    /// <summary>The engine's estimate of the bytes that it holds, which a view keeps from one run to the next.</summary>
    public long Kept => Volatile.Read(ref _kept);

    /// <summary>Whether it has made a page that its reader has yet to take.</summary>
    public bool AwaitsReader { get; set; }

    public bool IsRefused { get; private set; }

    /// <summary>Whether its budget is disposed.</summary>
    public bool IsRetired { get; set; }

    public bool HasTurn
    {
        get => _hasTurn.IsSet;
        set
        {
            if (value) _hasTurn.Set();
            else _hasTurn.Reset();
        }
    }

    /// <summary>The scheduler's notes on this run.</summary>
    public RunNotes Notes { get; private set; } = new();

    public void Restart()
    {
        (_allocated, Wanted, Notes) = (0, 0, new());
        HasTurn = true;
    }

    public void CountThread(int change) => Interlocked.Add(ref _threadCount, change);

    public void CountAllocated(long bytes) => Interlocked.Add(ref _allocated, bytes);

    public void CountKept(long bytes) => Interlocked.Add(ref _kept, bytes);

    public void WaitForTurn(CancellationToken cancellation) => _hasTurn.Wait(cancellation);

    public void Refuse(ProblemException reason)
    {
        IsRefused = true;
        refuse(reason);
    }
}

/// <summary>Times are counted in the scheduler's beats.</summary>
internal sealed class RunNotes
{
    public int BeatsRun { get; set; }

    public int BeatsSinceTurn { get; set; }

    public int BeatsAwaitingReader { get; set; }

    /// <summary>Its position among the runs that may grow while memory is short, or zero if it is not one of them.</summary>
    public long Admission { get; set; }

    /// <summary>Whether it waits for memory, and not just for a core.</summary>
    public bool IsHeld { get; set; }

    /// <summary>The smallest that the heap has been during the run, and what had been allocated by then.</summary>
    public (HeapReading Heap, long OwnAllocated)? LowPoint { get; set; }
}
