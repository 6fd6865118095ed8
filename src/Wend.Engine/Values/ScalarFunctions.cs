using System.Diagnostics;
using System.Text;
using Wend.Graph;
using Wend.Languages;

namespace Wend.Engine.Values;

/// <summary>The functions of single values. Each gives nothing if it cannot use its arguments.</summary>
internal static class ScalarFunctions
{
    private const int BytesPerValue = 64;

    public static IEnumerable<Value> Apply(string name, Value[] arguments) => name switch
    {
        "copy" => [arguments[0] is NodeValue node ? new Copied(node.Details!.Copy!, node.Details.Label) : arguments[0]],
        "id" or "source" or "label" or "position" or "lang" or "datatype" =>
            arguments[0] is NodeValue nodeValue && OfNode(name, nodeValue) is { } fact ? [fact] : [],
        "resolve" or "dirname" when arguments[0] is NodeValue && arguments[0].NameOrText is { } first =>
            Apply(name, [Value.Of(first), .. arguments[1..]]),
        "+" or "-" or "*" or "/" or "mod" or "number" or "abs" or "floor" or "ceiling" or "round" =>
            Arithmetic.Apply(name, arguments) is { } number ? [number] : [],
        _ when arguments.Any(argument => argument.Text is null) => [],
        "split" => Split(arguments[0].Text!, arguments[1].Text!),
        "substring" => arguments[1..].All(argument => argument.IsNumeric) ? [Substring(arguments)] : [],
        _ => [OfTexts(name, [.. arguments.Select(argument => argument.Text!)])],
    };

    /// <summary>In code points.</summary>
    public static int LengthOf(string text) => Ascii.IsValid(text) ? text.Length : text.EnumerateRunes().Count();

    /// <summary>The code points whose position, from 1, is at least the first and less than the second.</summary>
    public static string Between(string text, double first, double beyond)
    {
        var (start, end, position) = (0, 0, 1);
        foreach (var character in text.EnumerateRunes())
        {
            if (!(position < beyond)) break;
            end += character.Utf16SequenceLength;
            if (position++ < first) start = end;
        }
        return text[start..end];
    }

    private static Value? OfNode(string name, NodeValue nodeValue) => name switch
    {
        "id" => Value.Of(nodeValue.Id),
        "lang" or "datatype" => nodeValue.Node.IsGraphNode
            && Literals.PartOf(name, nodeValue.Place) is { } part ? Value.Of(part) : null,
        _ when nodeValue.Node.IsGraphNode => null,
        "source" => Value.Of(Encoding.UTF8.GetString(nodeValue.Place)),
        "label" => nodeValue.Node.Index == 0 ? null : Value.Of(nodeValue.Details!.Label ?? ""),
        _ => Value.Of(nodeValue.Details!.Position),
    };

    private static Value OfTexts(string name, string[] texts) => name switch
    {
        "string" or "concat" => Value.Of(Concat(texts)),
        "lower" => Value.Of(texts[0].ToLowerInvariant()),
        "upper" => Value.Of(texts[0].ToUpperInvariant()),
        "length" => Value.Of(LengthOf(texts[0])),
        "resolve" => Value.Of(new LinkResolver(texts[0], root: "").Resolve(texts[1].Trim().Split('#')[0])),
        "dirname" => Value.Of(texts[0].LastIndexOf('/') switch { < 0 => ".", 0 => "/", var slash => texts[0][..slash] }),
        "replace" => Value.Of(texts[1] == "" ? texts[0] : Replace(texts[0], texts[1], texts[2])),
        _ => throw new UnreachableException(),
    };

    private static string Concat(string[] texts)
    {
        LargeValues.AdmitText(texts.Sum(text => (long)text.Length));
        return string.Concat(texts);
    }

    private static string Replace(string text, string part, string replacement)
    {
        // The library first lists where the part occurs, in an array that doubles.
        long count = TextSearch.Count(text, part);
        var length = text.Length + (count * (replacement.Length - part.Length));
        LargeValues.Admit((length * sizeof(char)) + (count * 2 * sizeof(int)));
        return TextSearch.Replace(text, part, replacement);
    }

    private static IEnumerable<Value> Split(string text, string separator)
    {
        if (separator == "") return [Value.Of(text)];
        LargeValues.CheckGrowing((long)TextSearch.Count(text, separator) * BytesPerValue);
        return TextSearch.Pieces(text, separator).Select(piece => Value.Of(text[piece]));
    }

    private static Value Substring(Value[] arguments)
    {
        var (first, length) = (arguments[1].Number, arguments.ElementAtOrDefault(2)?.Number ?? double.PositiveInfinity);
        return Value.Of(Between(arguments[0].Text!, first, first + length));
    }
}
