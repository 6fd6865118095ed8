namespace Wend.Engine.Runtime;

/// <summary>What a query found and what that took.</summary>
internal sealed record QueryOutcome(
    long RowCount, Strategy Strategy, long Rounds, long Messages, long Bytes, long Visited, string[] Warnings)
{
    /// <inheritdoc cref="WorkerTeam.PeerByteCount"/>
    public long PeerBytes { get; init; }

    public string[]? Analysis { get; init; }

    /// <summary>Only a check of links has them.</summary>
    public LinkTally? Links { get; init; }
}

/// <summary>What a check of links has met. The files that it does not judge are those of which only the name is kept.</summary>
internal sealed record LinkTally(long Judged, long NotJudged, long FilesRead, long FilesNotJudged)
{
    public static LinkTally operator +(LinkTally one, LinkTally other) => new(
        one.Judged + other.Judged,
        one.NotJudged + other.NotJudged,
        one.FilesRead + other.FilesRead,
        one.FilesNotJudged + other.FilesNotJudged);
}
