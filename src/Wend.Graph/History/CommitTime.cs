namespace Wend.Graph.History;

/// <summary>When a commit was made. It is stored, so its unit never changes.</summary>
/// <param name="Milliseconds">From the start of the year 1, in UTC. Zero if the time is not known.</param>
internal readonly record struct CommitTime(long Milliseconds)
{
    public static CommitTime Unknown => default;

    public bool IsKnown => Milliseconds > 0;

    /// <summary>Users see whole seconds, since texts with and without a fraction would not sort as their times do.</summary>
    public DateTime Second => new(Milliseconds / 1000 * TimeSpan.TicksPerSecond, DateTimeKind.Utc);

    public static CommitTime Of(DateTimeOffset time) => new(time.UtcTicks / TimeSpan.TicksPerMillisecond);

    /// <summary>The latest that counts as not after a time. A whole second stands for all that is shown as that second.</summary>
    public static CommitTime EndOf(DateTimeOffset time) =>
        new(Of(time).Milliseconds + (time.UtcTicks % TimeSpan.TicksPerSecond == 0 ? 999 : 0));

    public override string ToString() => $"{Second:s}Z";
}
