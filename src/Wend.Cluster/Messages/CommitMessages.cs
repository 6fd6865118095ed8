using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Segments;

namespace Wend.Cluster.Messages;

/// <summary>A message that may cross between members.</summary>
internal interface IWire;

/// <summary>A message that finds its own way to a persistent actor, wherever that runs. Each is safe to repeat.</summary>
internal interface IRouted : IWire;

/// <summary>A request that cannot succeed without a write to the journal.</summary>
internal interface IJournalled : IRouted;

internal interface ISequencerMessage : IRouted;

internal interface ISiteMessage : IRouted
{
    int Site { get; }
}

internal sealed record Acknowledged : IWire;

internal sealed record Refused(ProblemKind Kind, string Message) : IWire;

/// <summary>Answered by a <see cref="ReadPoint"/>.</summary>
internal sealed record BeginRead : ISequencerMessage;

/// <summary>A version that every site has, and no earlier than any write that was acknowledged.</summary>
/// <param name="Version">The version.</param>
/// <param name="Hosts">By site, the address of the process that runs it.</param>
/// <param name="Lags">By site, the committed versions that it has yet to apply.</param>
internal sealed record ReadPoint(long Version, string[] Hosts, long[] Lags) : IWire
{
    /// <summary>A version below this one that a client names may be of another history.</summary>
    public long LastLeap { get; init; }
}

/// <summary>Answered by <see cref="WriteBegun"/>.</summary>
internal sealed record BeginWrite(string? IdempotencyKey) : ISequencerMessage, IJournalled;

/// <param name="Transaction">An open transaction. Ids rise, also across restarts.</param>
/// <param name="IsRepeat">Whether a write with this key was committed, in which case its conditions need not hold again.</param>
/// <param name="Version">The last commit before it.</param>
internal sealed record WriteBegun(long Transaction, bool IsRepeat, long Version) : IWire
{
    /// <summary>That of the history in which the write must record its changes, or zero.</summary>
    public long Era { get; init; }
}

/// <summary>Tells that a slow transaction's writer is alive.</summary>
internal sealed record RenewWrite(long Transaction) : ISequencerMessage;

internal sealed record AbortWrite(long Transaction) : ISequencerMessage;

/// <summary>
/// What a write relied on: that no commit after a version changed the database, or the sources that the write changes.
/// </summary>
internal sealed record Premise(long Version, PremiseScope Scope);

internal enum PremiseScope
{
    Database,
    Sources,

    /// <summary>Edits to the sources' edges do not matter, but their being replaced or deleted does.</summary>
    SourceIdentity,
}

/// <summary>
/// Asks to commit what the sites have prepared. Answered by <see cref="Committed"/>, <see cref="PremiseFailed"/> or a refusal.
/// </summary>
/// <param name="Commit">A stored commit, without its version.</param>
/// <param name="Premise">What must still hold.</param>
/// <param name="IdempotencyKey">The writer's key.</param>
/// <param name="Fingerprint">A hash of the write, which must be the same when the key is used again.</param>
/// <param name="BegunAfter">From <see cref="WriteBegun"/>.</param>
internal sealed record CommitWrite(byte[] Commit, Premise? Premise, string? IdempotencyKey, ulong Fingerprint, long BegunAfter)
    : ISequencerMessage, IJournalled
{
    /// <summary>The commit leaps to this version if the next is lower.</summary>
    public long LeastVersion { get; init; }

    /// <summary>That of the history in which its changes are recorded, or zero.</summary>
    public long Era { get; init; }

    /// <summary>
    /// Whether the user gave the commit's time, which must then not go back. Otherwise it is a clock's, which may be behind.
    /// </summary>
    public bool IsDated { get; init; }

    /// <summary>The stored record of a history that was restored, which takes the place of any other.</summary>
    public byte[]? RestoredHistory { get; init; }
}

internal sealed record Committed(long Version) : IWire;

internal sealed record PremiseFailed : IWire;

/// <summary>Asks to finish housekeeping before the process ends. Answered by the floor, as <see cref="Committed"/>.</summary>
internal sealed record TidySequencer(long ViewFloor) : ISequencerMessage;

/// <summary>Tells that a site has a snapshot to write, for which the floor must rise even if nobody writes.</summary>
internal sealed record WantFloor : ISequencerMessage;

internal sealed record TidySite(int Site, long Floor) : ISiteMessage;

/// <summary>Answered by <see cref="NamesInterned"/>.</summary>
internal sealed record InternNames(int Site, long Transaction, NameBatch Names) : ISiteMessage;

/// <summary>The ids hold for this incarnation of the site only, until a prepared part makes them durable.</summary>
internal sealed record NamesInterned(IdBatch Ids, Guid Incarnation) : IWire;

/// <summary>Asks a site to journal its part of a transaction. Answered by <see cref="Acknowledged"/> or a refusal.</summary>
/// <param name="Site">The site.</param>
/// <param name="Transaction">The transaction.</param>
/// <param name="Incarnation">The one that gave the ids, or none if the part has none of this site's.</param>
/// <param name="Change">The part as pieces.</param>
/// <param name="Decoded">The same as objects, which only a site in the writer's process gets.</param>
internal sealed record Prepare(int Site, long Transaction, Guid? Incarnation, Payload Change, SiteChange? Decoded)
    : ISiteMessage, IJournalled
{
    /// <summary>Those that the part names.</summary>
    public SegmentName[] Segments { get; init; } = [];
}

/// <summary>A site's report to the sequencer.</summary>
/// <param name="Site">The site.</param>
/// <param name="Incarnation">Tells this run of the site from others.</param>
/// <param name="Host">The address of its process.</param>
/// <param name="Applied">The last version that it knows.</param>
/// <param name="Journalled">The last version that it would know after a crash.</param>
/// <param name="IsReady">Whether queries can read it.</param>
/// <param name="InDoubt">
/// If it wants <see cref="Decisions"/> in return, the transactions that it has prepared and knows no end of.
/// </param>
internal sealed record SiteStatus(
    int Site, Guid Incarnation, string Host, long Applied, long Journalled, bool IsReady, long[]? InDoubt)
    : ISequencerMessage;

/// <summary>The sequencer's word to a site.</summary>
/// <param name="Site">The site.</param>
/// <param name="After">The version that the commits follow.</param>
/// <param name="Commits">A stored list of every later commit.</param>
/// <param name="Ended">Transactions that will never commit, unless they are among those commits.</param>
/// <param name="Floor">The site must be able to rebuild this version and each later one.</param>
/// <param name="OldestOpen">Every transaction below this has ended.</param>
/// <param name="InReplyTo">The incarnation whose status this answers, if it does.</param>
internal sealed record Decisions(int Site, long After, byte[] Commits, long[] Ended, long Floor, long OldestOpen, Guid? InReplyTo)
    : ISiteMessage;
