namespace Wend.Cluster.Messages;

/// <summary>A request to the sequencer about the history. Each is answered by the <see cref="HistoryState"/> after it.</summary>
internal interface IHistoryMessage : ISequencerMessage;

internal sealed record ReadHistory : IHistoryMessage;

/// <summary>
/// Unless a history is kept or being begun, has every later commit recorded for as long as an open transaction lasts.
/// </summary>
internal sealed record StartRecording(long Transaction) : IHistoryMessage, IJournalled;

/// <summary>Begins the history with the copy of a version that such a transaction has stored.</summary>
/// <param name="Transaction">It ends with this.</param>
/// <param name="Version">The version that was copied.</param>
/// <param name="KeptSeconds">Zero for all.</param>
/// <param name="Now">For a version of format 1, which has no time.</param>
internal sealed record BeginHistory(long Transaction, long Version, long KeptSeconds, long Now) : IHistoryMessage, IJournalled;

/// <param name="Era">The history that is meant.</param>
/// <param name="KeptSeconds">Zero for all, or null to end it.</param>
internal sealed record ResizeHistory(long Era, long? KeptSeconds) : IHistoryMessage, IJournalled;

/// <summary>Tells how far a history's tables have come. No figure ever goes back.</summary>
internal sealed record HistoryArchived(long Era, long ArchivedVersion, long SweptTransaction, long OldestVersion)
    : IHistoryMessage, IJournalled;

/// <param name="Record">A stored record, or null if no history is kept.</param>
/// <param name="RecordingEra">That of the history which is kept or being begun, or zero.</param>
/// <param name="Version">The last commit.</param>
/// <param name="OldestOpen">Every transaction below this has ended.</param>
/// <param name="Unarchived">A stored list of the commits that the tables lack.</param>
internal sealed record HistoryState(byte[]? Record, long RecordingEra, long Version, long OldestOpen, byte[] Unarchived) : IWire;
