namespace Wend.Graph.Budgets;

/// <summary>
/// Shares the heap among runs. It goes by what the heap really holds, so it needs no estimate from any of them, and misses
/// nothing.
/// </summary>
/// <remarks>
/// The <i>room</i> is what the data leaves of the heap. While less than a third of it is used, every run may grow. Past that,
/// large runs are held at their checkpoints and admitted one by one, oldest first, so that each can finish and free what it has.
/// If the heap is all but full even so, runs are refused until it is not.
/// </remarks>
internal sealed class MemoryShares(IHeap heap)
{
    /// <summary>An admitted run that goes on this long without filling the heap is not the one to wait for.</summary>
    public const int BeatsPerAdmission = 100;

    /// <summary>A reader that takes no page for this long loses its query, if another run is waiting for memory.</summary>
    public const int MostBeatsAwaitingReader = 100;

    private const int BeatsPerCollection = 25;

    /// <summary>
    /// A query's workers and its coordinator may each have its limit, and there are indexes that it may be first to need.
    /// </summary>
    private const int LimitsPerRun = 3;

    private const long LeastRunLimit = 256 << 20;

    private long _data = long.MaxValue;
    private long _admissionCount;
    private int _beatsSinceAdmission;
    private int _beatsSinceCollection = BeatsPerCollection;

    public static ProblemException Busy() =>
        new(ProblemKind.Busy, "the process is short of memory, which other requests are using; try again");

    public static ProblemException TooLarge(long heapLimit) => new(
        ProblemKind.OverLimit,
        $"out of memory: this needs more than the data leaves of the process's {heapLimit >> 20:N0} MB heap; "
            + "give the process more memory");

    /// <param name="jobs">The runs under way, oldest first.</param>
    /// <param name="keepers">The views, also those that are between runs.</param>
    public void Beat(IReadOnlyList<Job> jobs, IEnumerable<Job> keepers)
    {
        (_beatsSinceAdmission, _beatsSinceCollection) = (_beatsSinceAdmission + 1, _beatsSinceCollection + 1);
        var reading = heap.Read();
        List<Job> large = [];
        foreach (var job in jobs)
        {
            job.Notes.BeatsAwaitingReader = job.AwaitsReader ? job.Notes.BeatsAwaitingReader + 1 : 0;
            if (job.IsLarge) large.Add(job);
            if (job.Notes.LowPoint is not { } low || reading.Used < low.Heap.Used) job.Notes.LowPoint = (reading, job.Allocated);
        }
        _data = large.Count == 0 ? reading.Used : Math.Min(_data, reading.Used);

        // What was refused frees its memory only once its threads have noticed.
        var isFreeing = large.Exists(job => job.IsRefused && job.WantsCore);
        large.RemoveAll(job => job.IsRefused);
        if (!isFreeing && NeedsTruth(reading, large)) reading = RefuseWhatDoesNotFit(large, keepers);
        Admit(large, reading, isFreeing);
    }

    /// <summary>Whether a run may allocate so much with no need to wait for the next beat.</summary>
    public bool HasPlentyFor(long bytes) => heap.Read() is var reading && reading.Used + bytes < Mark(reading, 0.3);

    /// <summary>All that the heap has grown by, less all that others have allocated, can only be this run's.</summary>
    private static bool IsOverItsLimit(Job job, HeapReading reading)
    {
        if (job.Kind == WorkKind.Write || job.Notes.LowPoint is not var (then, ownThen)) return false;
        var byOthers = reading.Allocated - then.Allocated - (job.Allocated - ownThen);
        return reading.Used - then.Used - byOthers > Math.Max(
            LeastRunLimit, LimitsPerRun * (job.Limits[Limit.QueryMemory] << 20));
    }

    private static long WantedBy(List<Job> large) => large.Sum(job => job.Notes.Admission > 0 ? job.Wanted : 0);

    /// <summary>The size of the heap when a share of the room is used.</summary>
    private long Mark(HeapReading reading, double share)
    {
        var data = Math.Min(_data, reading.Used);
        return data + (long)((reading.Limit - data) * share);
    }

    // A full collection pauses everything, so it is left until garbage is all that could save a run from being refused.
    private bool NeedsTruth(HeapReading reading, List<Job> large)
    {
        var isDue = _beatsSinceCollection >= BeatsPerCollection;
        if (large.Count == 0) return _beatsSinceCollection >= 10 * BeatsPerCollection && reading.Used > 0.9 * reading.Limit;
        return reading.Used + WantedBy(large) > Mark(
            reading, 0.85) || (isDue && large.Exists(job => IsOverItsLimit(job, reading)));
    }

    private HeapReading RefuseWhatDoesNotFit(List<Job> large, IEnumerable<Job> keepers)
    {
        heap.Collect();
        _beatsSinceCollection = 0;
        var reading = heap.Read();
        if (large.Find(job => IsOverItsLimit(job, reading)) is { } over)
        {
            over.Refuse(over.Limits.Exceeded(Limit.QueryMemory));
        }
        else if (large.Count == 0)
        {
            // Views that have grown a little with each write.
            var largest = keepers.Where(view => !view.IsRefused && view.Kept > reading.Limit / 50).MaxBy(view => view.Kept);
            if (reading.Used > 0.85 * reading.Limit) largest?.Refuse(TooLarge(reading.Limit));
        }
        else if (reading.Used + WantedBy(large) > Mark(reading, 0.75))
        {
            RefuseSome(large, reading);
        }
        large.RemoveAll(job => job.IsRefused);
        return reading;
    }

    // The run that has got furthest is the last to go, and only it can be told that it does not fit.
    private void RefuseSome(List<Job> large, HeapReading reading)
    {
        var hopeless = large.Find(job => _data + job.Wanted > Mark(reading, 0.75)) ?? (large is [var only] ? only : null);
        if (hopeless is not null)
        {
            hopeless.Refuse(TooLarge(reading.Limit));
            return;
        }
        var mostDeserving = large.OrderByDescending(job => job.Kind).ThenBy(job => job.AwaitsReader)
            .ThenBy(job => job.Notes.Admission == 0 ? long.MaxValue : job.Notes.Admission);
        foreach (var job in mostDeserving.Skip((large.Count + 1) / 2)) job.Refuse(Busy());
    }

    private void Admit(List<Job> large, HeapReading reading, bool isFreeing)
    {
        var isShort = reading.Used + large.Sum(job => job.Wanted) > Mark(reading, 0.3);
        var next = isShort ? large.Find(job => job.WantsCore && job.Notes.Admission == 0) : null;
        var isOneGrowing = large.Exists(job => job.WantsCore && job.Notes.Admission > 0);
        var hasRoomForMore = _beatsSinceAdmission >= BeatsPerAdmission && reading.Used < Mark(reading, 0.55);
        var justAdmitted = !isOneGrowing || hasRoomForMore ? next : null;
        if (justAdmitted is not null) (justAdmitted.Notes.Admission, _beatsSinceAdmission) = (++_admissionCount, 0);

        foreach (var job in large)
        {
            // What it wants is weighed against the whole heap on the next beat.
            var isUnweighed = job == justAdmitted && job.Wanted > 0;
            var isWithoutRoom = job.Notes.Admission == 0 || isUnweighed || (isFreeing && reading.Used > Mark(reading, 0.75));
            job.Notes.IsHeld = isShort && isWithoutRoom;
            if (job.Notes.IsHeld) continue;
            job.CountAllocated(job.Wanted > 0 ? Job.MostSmallBytes : 0);
            job.Wanted = 0;
        }
        if (large.Exists(job => job.Notes.IsHeld && job.WantsCore)) MakeRoom(large);
    }

    private void MakeRoom(List<Job> large)
    {
        foreach (var stalled in large.Where(job => job.Notes.BeatsAwaitingReader > MostBeatsAwaitingReader))
        {
            stalled.Refuse(new(ProblemKind.Busy, "the client stopped reading while other requests needed the memory; try again"));
        }

        // In case it is only garbage that they are waiting for.
        if (_beatsSinceCollection < 2 * BeatsPerAdmission) return;
        heap.StartCollecting();
        _beatsSinceCollection = 0;
    }
}
