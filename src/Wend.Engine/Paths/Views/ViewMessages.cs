using Wend.Engine.Runtime;

namespace Wend.Engine.Paths.Views;

/// <summary>Starts a step to a version: from the version before it, or from nothing if this is the worker's first.</summary>
internal sealed record BeginStep(long Version) : WorkRequest<Propagated>;

/// <summary>Runs a phase of a stage's search to a local fixpoint, with the supports in the inbox.</summary>
internal sealed record Propagate(int Stage, Phase Phase) : WorkRequest<Propagated>;

/// <param name="HasLosses">Whether the worker needs the shrinking phase.</param>
/// <param name="HasRetractions">Whether it needs the reviving phase.</param>
internal sealed record Propagated(bool HasLosses = false, bool HasRetractions = false) : WorkReply;

/// <summary>Brings each change to the texts that a comparison stage's two searches reach to the worker of its start.</summary>
internal sealed record JoinTexts(int Stage) : WorkRequest<Propagated>;

/// <summary>Asks how the answer has changed. After a fill the rows are left out, since they are all of them.</summary>
internal sealed record EndStep : WorkRequest<StepEnded>;

/// <summary>A row without its opening brace and its <c>from</c>, which only the origin's worker can spell.</summary>
internal readonly record struct RowEnd(long Origin, string Members);

internal sealed record StepEnded(Weighted<RowEnd>[] Changes, long RowCount, long MemoryBytes) : WorkReply;

/// <summary>Asks for the ids, as JSON, of those of some origins that are the worker's.</summary>
internal sealed record NameOrigins(long[] Origins) : WorkRequest<OriginNames>;

internal sealed record OriginNames(string?[] Names) : WorkReply;
