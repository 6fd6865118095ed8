namespace Wend.Tests.Support;

/// <summary>Moves on by a fixed time whenever it is read, so that each round of a search seems to take that long.</summary>
internal sealed class TickingTime(TimeSpan tick) : TimeProvider
{
    private long _now;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => _now += tick.Ticks;
}
