using System.Globalization;
using System.Text.RegularExpressions;

namespace Wend.Schemas.Datatypes;

/// <summary>A length of time. Months are kept apart, since they have no fixed number of seconds.</summary>
internal sealed partial record Duration(long Months, decimal Seconds)
{
    // The standard lets a processor bound the digits.
    private const string Count = "[0-9]{1,15}";

    /// <summary>The months from which the standard measures: after them come the longest and the shortest months.</summary>
    private static readonly long[] Starts = [(1696 * 12) + 8, (1697 * 12) + 1, (1903 * 12) + 2, (1903 * 12) + 6];

    public static Duration? Parse(string text)
    {
        var match = Form().Match(text);
        if (!match.Success) return null;
        decimal Part(string name) =>
            match.Groups[name].Success ? decimal.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;

        var sign = text[0] == '-' ? -1 : 1;
        var seconds = (Part("days") * Moment.SecondsPerDay) + (Part("hours") * 3600) + (Part("minutes") * 60) + Part("seconds");
        return new Duration(sign * (long)((Part("years") * 12) + Part("months")), sign * seconds);
    }

    /// <summary>Null if the order depends on when they start.</summary>
    public int? CompareTo(Duration other) =>
        Starts.Select(start => Math.Sign(EndFrom(start) - other.EndFrom(start))).Distinct().ToList() is [var order]
            ? order
            : null;

    [GeneratedRegex(
        $@"\A-?P(?!\z)((?<years>{Count})Y)?((?<months>{Count})M)?((?<days>{Count})D)?"
            + $@"(T(?!\z)((?<hours>{Count})H)?((?<minutes>{Count})M)?((?<seconds>{Count}(\.[0-9]*)?|\.[0-9]+)S)?)?\z",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Form();

    private decimal EndFrom(long month) => ((decimal)Moment.FirstDayOf(month + Months) * Moment.SecondsPerDay) + Seconds;
}
