namespace Wend.Cluster.Journal;

/// <summary>What a shared database says about its owner, which is one process or one cluster.</summary>
/// <param name="Epoch">Rises with each new owner. Only writes that carry it are let in.</param>
/// <param name="HasEnded">Whether a holder found that the epoch cannot go on.</param>
/// <param name="ServerRun">Changes whenever the database's server restarts or is replaced.</param>
/// <param name="IsPaused">Whether the run began after the holders last agreed that nothing is lost. No write is let in.</param>
/// <param name="Holders">The owner's processes.</param>
internal sealed record OwnerState(long Epoch, bool HasEnded, string ServerRun, bool IsPaused, Holder[] Holders);

/// <summary>A process that has the database.</summary>
/// <param name="Address">Its address as a member, or empty if it is alone.</param>
/// <param name="Description">How to tell a user of it.</param>
/// <param name="CheckedRun">The last run of the server in which it found all that it remembers.</param>
internal sealed record Holder(string Address, string Description, string CheckedRun);

/// <summary>What a process gets when it takes a database or joins its owner.</summary>
/// <param name="Epoch">The owner's epoch.</param>
/// <param name="ServerRun">The server's run at that time.</param>
/// <param name="LeastVersion">Versions below this may have been given out and then lost, so no new commit gets one.</param>
internal sealed record Claim(long Epoch, string ServerRun, long LeastVersion);

/// <summary>
/// The database's record of its owner, as one holder uses it. A change applies only while the epoch is current.
/// </summary>
internal interface IOwnerRegister
{
    OwnerState Read();

    /// <summary>Whether each journal has at least that many events.</summary>
    bool Has(IReadOnlyDictionary<string, long> lastEvents);

    /// <summary>Lists this process as a holder that has found all that it remembers in a run.</summary>
    void Vouch(long epoch, string serverRun);

    void Resume(long epoch, string serverRun);

    /// <summary>Unlists holders, unless the epoch is paused and so still needs their word.</summary>
    void Unlist(long epoch, string[] addresses);

    /// <summary>Ends this epoch, or an earlier one that the database has gone back to.</summary>
    void End(long epoch, bool hasLostWrites);
}
