using System.Globalization;
using System.Text.Json.Serialization;

namespace Wend.Client;

/// <summary>How much of its past a database keeps.</summary>
public sealed record HistoryLength
{
    private const int MostDays = 100_000;

    private HistoryLength(TimeSpan? duration) => Duration = duration;

    /// <summary>No version but the present.</summary>
    public static HistoryLength None { get; } = new(TimeSpan.Zero);

    /// <summary>Every version.</summary>
    public static HistoryLength All { get; } = new(duration: null);

    /// <summary>Null for all.</summary>
    public TimeSpan? Duration { get; }

    /// <summary>Each version that was current within some time before now.</summary>
    /// <param name="duration">From a second to 100,000 days. A fraction of a second is dropped.</param>
    /// <exception cref="WendException">It is shorter or longer.</exception>
    public static HistoryLength Of(TimeSpan duration) => duration.TotalSeconds >= 1 && duration.TotalDays <= MostDays
        ? new(TimeSpan.FromSeconds((long)duration.TotalSeconds))
        : throw new WendException(WendError.BadInput, $"history is kept for at least 1s, and at most {MostDays}d or all");

    /// <summary>Reads <c>all</c>, <c>none</c>, or a number of days, hours, minutes or seconds.</summary>
    /// <param name="text">Such as <c>90d</c>, <c>12h</c>, <c>30m</c> or <c>10s</c>.</param>
    /// <exception cref="WendException">It is none of those.</exception>
    public static HistoryLength Parse(string text) => text switch
    {
        "all" => All,
        "none" => None,
        [.. var digits, var unit] when SecondsIn(unit) is { } seconds
            && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var count) =>
            Of(TimeSpan.FromSeconds(Math.Min(count * seconds, (MostDays + 1) * TimeSpan.SecondsPerDay))),
        _ => throw new WendException(WendError.BadInput, $"history is all, none, or a length such as 90d or 12h; not '{text}'"),
    };

    /// <summary>As <see cref="Parse"/> reads it.</summary>
    public override string ToString()
    {
        if (Duration is not { } duration) return "all";
        if (duration == TimeSpan.Zero) return "none";
        var seconds = (long)duration.TotalSeconds;
        var unit = "dhms".First(unit => seconds % SecondsIn(unit) == 0);
        return string.Create(CultureInfo.InvariantCulture, $"{seconds / SecondsIn(unit)}{unit}");
    }

    private static long? SecondsIn(char unit) => unit switch
    {
        'd' => TimeSpan.SecondsPerDay,
        'h' => TimeSpan.SecondsPerHour,
        'm' => TimeSpan.SecondsPerMinute,
        's' => 1,
        _ => null,
    };
}

/// <summary>A commit, as a database's history has it.</summary>
/// <param name="Version">The version that it made.</param>
/// <param name="Time">To the second, in UTC.</param>
/// <param name="Put">The sources that it added, replaced or patched.</param>
/// <param name="Deleted">The sources that it deleted.</param>
public sealed record LogEntry(long Version, DateTime Time, IReadOnlyList<string> Put, IReadOnlyList<string> Deleted)
{
    /// <summary>Whether history begins here. <see cref="Put"/> then has the sources that there were at that version.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Oldest { get; init; }
}
