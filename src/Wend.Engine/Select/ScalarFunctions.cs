using System.Diagnostics;
using System.Text;

namespace Wend.Engine.Select;

/// <summary>The functions of single values. Each gives nothing if it cannot use its arguments.</summary>
internal static class ScalarFunctions
{
    public static IEnumerable<Value> Apply(string name, Value[] arguments) => name switch
    {
        "copy" => [arguments[0] is Cell node ? new Copied(node.Details!.Copy!, node.Details.Label) : arguments[0]],
        "id" or "source" or "label" or "position" => arguments[0] is Cell cell && OfNode(name, cell) is { } fact ? [fact] : [],
        "+" or "-" or "*" or "/" or "mod" or "number" or "abs" or "floor" or "ceiling" or "round" =>
            arguments.All(argument => argument.IsNumeric)
                && OfNumbers(name, [.. arguments.Select(argument => argument.ToDecimal()!.Value)]) is { } number
                ? [Value.Of(number)]
                : [],
        _ when arguments.Any(argument => argument.Text is null) => [],
        "split" => arguments[0].Text!.Split(arguments[1].Text).Select(Value.Of),
        "substring" => arguments[1..].All(argument => argument.IsNumeric) ? [Substring(arguments)] : [],
        _ => [OfTexts(name, [.. arguments.Select(argument => argument.Text!)])],
    };

    private static Value? OfNode(string name, Cell cell) => name switch
    {
        "id" => Value.Of(cell.Id),
        _ when cell.Node.IsGraphNode => null,
        "source" => Value.Of(Encoding.UTF8.GetString(cell.Place)),
        "label" => cell.Node.Index == 0 ? null : Value.Of(cell.Details!.Label ?? ""),
        _ => Value.Of(cell.Details!.Position),
    };

    private static decimal? OfNumbers(string name, decimal[] numbers) => (name, numbers) switch
    {
        ("+", [var left, var right]) => left + right,
        ("-", [var left, var right]) => left - right,
        ("*", [var left, var right]) => left * right,
        ("/" or "mod", [_, 0]) => null,
        ("/", [var left, var right]) => left / right,
        ("mod", [var left, var right]) => left % right,
        ("abs", [var number]) => Math.Abs(number),
        ("floor", [var number]) => Math.Floor(number),
        ("ceiling", [var number]) => Math.Ceiling(number),
        ("round", _) =>
            Math.Round(numbers[0], (int)Math.Clamp(numbers.ElementAtOrDefault(1), 0, 28), MidpointRounding.AwayFromZero),
        _ => numbers[0],
    };

    private static Value OfTexts(string name, string[] texts) => name switch
    {
        "string" or "concat" => Value.Of(string.Concat(texts)),
        "lower" => Value.Of(texts[0].ToLowerInvariant()),
        "upper" => Value.Of(texts[0].ToUpperInvariant()),
        "length" => Value.Of(texts[0].EnumerateRunes().Count()),
        "replace" => Value.Of(texts[1] == "" ? texts[0] : texts[0].Replace(texts[1], texts[2])),
        _ => throw new UnreachableException(),
    };

    // By code point, from 1.
    private static Value Substring(Value[] arguments)
    {
        var (first, length) = (arguments[1].Number, arguments.ElementAtOrDefault(2)?.Number ?? double.PositiveInfinity);
        var kept = arguments[0].Text!.EnumerateRunes().Where((_, at) => at + 1 >= first && at + 1 < first + length);
        return Value.Of(string.Concat<Rune>(kept));
    }
}
