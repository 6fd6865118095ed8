using System.Globalization;

namespace Wend.Client;

/// <summary>Names a version of a database: by its number, or as the last one that is not after a time.</summary>
public sealed record VersionOrTime
{
    private static readonly string[] TimeFormats =
        ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    /// <summary>The version with a number.</summary>
    /// <param name="version">Its number.</param>
    public VersionOrTime(long version) => Version = version;

    /// <summary>The version that was current at a time.</summary>
    /// <param name="time">If it has no fraction of a second, it includes all of that second, as the log shows times.</param>
    public VersionOrTime(DateTimeOffset time) => Time = time;

    /// <summary>Null if it is a time.</summary>
    public long? Version { get; }

    /// <summary>Null if it is a number.</summary>
    public DateTimeOffset? Time { get; }

    /// <summary>Reads a version's number, or a time in ISO 8601. That is in UTC unless it says otherwise.</summary>
    /// <param name="text">Such as <c>12</c>, <c>2026-03-01</c> or <c>2026-03-01T09:30:00+01:00</c>.</param>
    /// <exception cref="WendException">It is neither.</exception>
    public static VersionOrTime Parse(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var version) ? new(version)
        : TryParseTime(text) is { } time ? new(time)
        : throw new WendException(WendError.BadInput, $"'{text}' is neither a version nor a time such as 2026-03-01T09:30:00Z");

    /// <summary>As <see cref="Parse"/> reads it.</summary>
    public override string ToString() => Version?.ToString(CultureInfo.InvariantCulture) ?? TextOf(Time!.Value);

    internal static string TextOf(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture);

    internal static DateTimeOffset ParseTime(string text) => TryParseTime(text)
        ?? throw new WendException(WendError.BadInput, $"'{text}' is no time such as 2026-03-01 or 2026-03-01T09:30:00Z");

    private static DateTimeOffset? TryParseTime(string text) => DateTimeOffset.TryParseExact(
        text.Replace(' ', 'T'), TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
        ? time
        : null;
}
