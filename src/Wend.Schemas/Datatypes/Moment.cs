using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Schema;

namespace Wend.Schemas.Datatypes;

/// <summary>The start of a date, a time, or a part of one such as a month.</summary>
/// <param name="Seconds">Since a fixed day, in UTC if it has a zone.</param>
/// <param name="HasZone">If not, it may be meant in any zone.</param>
internal sealed partial record Moment(decimal Seconds, bool HasZone)
{
    public const int SecondsPerDay = 24 * 60 * 60;

    private const int FarthestZone = 14 * 60 * 60;

    /// <summary>Stands in for an absent year, so that 29 February is a day.</summary>
    private const int LeapYear = 1972;

    // The standard lets a processor bound the digits of a year.
    private const string Year = "(?<year>-?([1-9][0-9]{4,14}|(?!0000)[0-9]{4}))";
    private const string Month = "(?<month>0[1-9]|1[0-2])";
    private const string Day = "(?<day>0[1-9]|[12][0-9]|3[01])";
    private const string Time = @"((?<hour>[01][0-9]|2[0-3]):(?<minute>[0-5][0-9]):(?<second>[0-5][0-9](\.[0-9]+)?)"
        + @"|(?<hour>24):00:00(\.0+)?)";
    private const string Zone = "(?<zone>Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))?";

    public static Moment? Parse(XmlTypeCode type, string text)
    {
        var parts = AnyForm().Match(text).Groups;
        if (TypeOf(parts) != type) return null;
        long Number(string name, long absent) =>
            parts[name].Success ? long.Parse(parts[name].ValueSpan, CultureInfo.InvariantCulture) : absent;

        var month = (Number("year", LeapYear) * 12) + Number("month", 1) - 1;
        var day = FirstDayOf(month) + Number("day", 1) - 1;
        if (day >= FirstDayOf(month + 1)) return null;

        // 24:00:00 is the start of the next day, and a mere time has no next day.
        var hour = type == XmlTypeCode.Time ? Number("hour", 0) % 24 : Number("hour", 0);
        var second = parts["second"].Success ? decimal.Parse(parts["second"].ValueSpan, CultureInfo.InvariantCulture) : 0;
        var seconds = ((decimal)day * SecondsPerDay) + (hour * 3600) + (Number("minute", 0) * 60) + second;
        return new Moment(seconds - OffsetOf(parts["zone"].ValueSpan), parts["zone"].Success);
    }

    /// <summary>The number of the day that starts a month, which is counted from January of the year 0.</summary>
    public static long FirstDayOf(long month)
    {
        // The calendar repeats after 400 years, so any month has a twin that DateOnly can hold.
        const int MonthsPerCycle = 400 * 12;
        const int DaysPerCycle = 146_097;
        var inCycle = (int)(((month % MonthsPerCycle) + MonthsPerCycle) % MonthsPerCycle);
        var twin = new DateOnly(400 + (inCycle / 12), (inCycle % 12) + 1, 1);
        return ((month - inCycle) / MonthsPerCycle * DaysPerCycle) + twin.DayNumber;
    }

    /// <summary>Null if the order depends on the zone that one of them lacks.</summary>
    public int? CompareTo(Moment other) =>
        HasZone != other.HasZone && Math.Abs(Seconds - other.Seconds) <= FarthestZone ? null : Seconds.CompareTo(other.Seconds);

    private static XmlTypeCode TypeOf(GroupCollection parts) =>
        (parts["year"].Success, parts["month"].Success, parts["day"].Success, parts["hour"].Success) switch
        {
            (true, true, true, true) => XmlTypeCode.DateTime,
            (true, true, true, false) => XmlTypeCode.Date,
            (true, true, false, false) => XmlTypeCode.GYearMonth,
            (true, false, false, false) => XmlTypeCode.GYear,
            (false, true, true, false) => XmlTypeCode.GMonthDay,
            (false, true, false, false) => XmlTypeCode.GMonth,
            (false, false, true, false) => XmlTypeCode.GDay,
            (false, false, false, true) => XmlTypeCode.Time,
            _ => XmlTypeCode.None,
        };

    private static int OffsetOf(ReadOnlySpan<char> zone) => zone is [var sign, _, ..]
        ? (sign == '-' ? -1 : 1) * (int)TimeSpan.Parse(zone[1..], CultureInfo.InvariantCulture).TotalSeconds
        : 0;

    [GeneratedRegex(
        $@"\A({Year}(-{Month}(-{Day}(T{Time})?)?)?|--{Month}(-{Day})?|---{Day}|{Time}){Zone}\z", RegexOptions.ExplicitCapture)]
    private static partial Regex AnyForm();
}
