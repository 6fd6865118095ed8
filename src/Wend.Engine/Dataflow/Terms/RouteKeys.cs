using System.Globalization;

namespace Wend.Engine.Dataflow.Terms;

/// <summary>
/// A route's <b>key</b> is a text that puts shorter routes first, and those of one length in the order of their labels. Adding
/// the same step to two routes keeps their order, so the least key to a node goes on from the least to the node before.
/// </summary>
internal static class RouteKeys
{
    /// <summary>Of no step. The letter keeps it from comparing as a number.</summary>
    public const string Empty = "r000000000";

    /// <summary>Comes before each step, and is less than any character of a label.</summary>
    private const char Separator = '\0';

    public static string Longer(string key, string step)
    {
        var length = int.Parse(key.AsSpan(1..Empty.Length), CultureInfo.InvariantCulture) + 1;
        return string.Create(CultureInfo.InvariantCulture, $"r{length:D9}{key.AsSpan(Empty.Length)}{Separator}{step}");
    }

    /// <summary>As a path is written, with no dot beside an arrow.</summary>
    public static string TextOf(string key)
    {
        static bool IsArrow(string step) => step is "->" or "=>" or "~>";
        var steps = key.Split(Separator)[1..];
        return string.Concat(steps.Select((step, at) => at == 0 || IsArrow(step) || IsArrow(steps[at - 1]) ? step : $".{step}"));
    }
}
