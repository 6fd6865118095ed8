namespace Wend.Graph.Budgets;

/// <summary>
/// Chooses, on each beat, the runs that may use a core. Those that have run least go first, so a short query never waits for long
/// ones. One more turn goes round all the rest, since one of them may hold a lock that another needs.
/// </summary>
internal static class CoreShares
{
    /// <summary>A run is not made to wait before it has had this many beats.</summary>
    public const int FreeBeats = 2;

    public static void Deal(IReadOnlyList<Job> jobs, int cores)
    {
        List<Job> asking = [];
        foreach (var job in jobs)
        {
            if (job.WantsCore && job.HasTurn) job.Notes.BeatsRun++;
            job.Notes.BeatsSinceTurn = job.HasTurn ? 0 : job.Notes.BeatsSinceTurn + 1;
            if (job.WantsCore && !job.Notes.IsHeld) asking.Add(job);
            else job.HasTurn = !job.Notes.IsHeld;
        }

        if (asking.Count > cores) asking.Sort((one, other) => one.Notes.BeatsRun.CompareTo(other.Notes.BeatsRun));
        var longestWaiting = asking.Count > cores ? asking.Skip(cores).MaxBy(job => job.Notes.BeatsSinceTurn) : null;
        for (var position = 0; position < asking.Count; position++)
        {
            var job = asking[position];
            job.HasTurn = position < cores || job == longestWaiting || job.Notes.BeatsRun < FreeBeats;
        }
    }
}
