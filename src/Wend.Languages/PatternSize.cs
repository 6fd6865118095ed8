using System.Globalization;
using System.Text.RegularExpressions;

namespace Wend.Languages;

/// <summary>How large a regular expression is with its counted repetitions written out, in characters and classes.</summary>
/// <param name="Least">With each repeated as few times as it may be.</param>
/// <param name="Most">With each repeated up to its upper bound, if it has one.</param>
/// <param name="Depth">The nesting of its groups.</param>
internal readonly partial record struct PatternSize(double Least, double Most, int Depth)
{
    /// <summary>An estimate, which also takes a malformed pattern.</summary>
    public static PatternSize Of(string pattern)
    {
        Stack<PatternSize> around = [];
        PatternSize before = default, last = default;
        foreach (Match token in Token().Matches(pattern))
        {
            if (token.Groups["least"].Success)
            {
                last = last.Repeated(CountIn(token.Groups["least"]), CountIn(token.Groups["most"]));
            }
            else if (token.ValueSpan is "(")
            {
                around.Push(before.Then(last));
                (before, last) = (default, default);
            }
            else if (token.ValueSpan is ")" && around.TryPop(out var outer))
            {
                var group = before.Then(last);
                (before, last) = (outer, new(Math.Max(1, group.Least), Math.Max(1, group.Most), group.Depth + 1));
            }
            else
            {
                (before, last) = (before.Then(last), new(1, 1, 0));
            }
        }
        return around.Aggregate(before.Then(last), (size, open) => size.Then(open));
    }

    private static double CountIn(Group digits) =>
        digits.Length == 0 ? 1 : Math.Max(1, double.Parse(digits.ValueSpan, CultureInfo.InvariantCulture));

    [GeneratedRegex(@"\\.|\[\^?\]?(?>(\\.|[^\]\\])*)\]?|\{(?<least>[0-9]+)(,(?<most>[0-9]*))?\}|.", RegexOptions.Singleline)]
    private static partial Regex Token();

    private PatternSize Then(PatternSize next) => new(Least + next.Least, Most + next.Most, Math.Max(Depth, next.Depth));

    private PatternSize Repeated(double least, double most) => new(Least * least, Most * Math.Max(least, most), Depth);
}
