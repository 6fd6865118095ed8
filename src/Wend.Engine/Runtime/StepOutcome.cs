namespace Wend.Engine.Runtime;

/// <summary>How one version changed an answer. No row is in both lists.</summary>
internal sealed record RowDelta(List<string> Added, List<string> Removed)
{
    public bool IsEmpty => Added.Count + Removed.Count == 0;

    public static RowDelta Of(Weighted<string>[] rows)
    {
        var delta = new RowDelta([], []);
        foreach (var (row, weight) in rows)
        {
            if (weight != 0) (weight > 0 ? delta.Added : delta.Removed).Add(row);
        }
        return delta;
    }
}

internal sealed record StepOutcome(RowDelta Delta, long RowCount, long MemoryBytes)
{
    public static StepOutcome Of(List<RowsStepped> replies) => new(
        RowDelta.Of([.. replies.SelectMany(reply => reply.Changes)]),
        replies.Sum(reply => reply.RowCount),
        replies.Sum(reply => reply.MemoryBytes));
}

/// <summary>How a step changed the rows that one worker makes, and how many those now are.</summary>
internal sealed record RowsStepped(Weighted<string>[] Changes, long RowCount, long MemoryBytes = 0) : WorkReply;
