using Wend.Engine.Runtime;

namespace Wend.Schemas.Nearness;

/// <summary>Asks for the vertices that have each phrase.</summary>
internal sealed record ListPhraseHolders : WorkRequest<PhraseHoldersListed>;

internal sealed record PhraseHoldersListed(byte[][] ByPhrase) : WorkReply
{
    public override long Size => ByPhrase.Sum(holders => holders.LongLength);
}

/// <summary>Has the waves step on. The outbox has the steps to other workers.</summary>
internal sealed record SpreadWaves : WorkRequest<Counted>;

/// <summary>The same, but only as far as the rows with the next level's score need.</summary>
internal sealed record PeekAtLevel(int Level) : WorkRequest<Counted>;

/// <summary>Completes a level of the waves: the first with the coordinator's starts, and any other from the inbox.</summary>
internal sealed record CompleteLevel(byte[] Starts) : WorkRequest<LevelCompleted>
{
    public override long Size => Starts.Length;
}

internal sealed record LevelCompleted(bool HasArrivals) : WorkReply;

/// <summary>Makes the rows up to a score the next to be read, and counts them.</summary>
internal sealed record ReleaseRows(int MostScore) : WorkRequest<Counted>;

/// <summary>Asks for the arrivals with some numbers.</summary>
internal sealed record ListArrivals(int[] Numbers) : WorkRequest<Fields>
{
    public override long Size => sizeof(int) * Numbers.Length;
}
