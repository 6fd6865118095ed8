using System.Buffers;
using System.Diagnostics;
using System.Text;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>Compiles the terms that give a string.</summary>
internal static class TextOperands
{
    public static TextOperand Of(XPathTerm term, Operands operands)
    {
        if (term is LiteralTerm literal)
        {
            var bytes = Encoding.UTF8.GetBytes(literal.Value.Text);
            return _ => bytes;
        }
        var (function, arguments) = (((CallTerm)term).Function, term.Operands);
        TextOperand TextAt(int argument) => operands.Text(arguments[argument]);
        return function switch
        {
            "string" => TextAt(0),
            "name" or "local-name" or "namespace-uri" => Name(function, operands.FirstNode(arguments[0]), operands.Evaluation),
            "concat" => Joined([.. arguments.Select(operands.Text)], operands.Evaluation),
            "substring-before" => Beside(TextAt(0), TextAt(1), isBefore: true),
            "substring-after" => Beside(TextAt(0), TextAt(1), isBefore: false),
            "substring" => Substring(TextAt(0), [.. arguments.Skip(1).Select(operands.Number)]),
            "normalize-space" => Normalised(TextAt(0)),
            "translate" => Translated(TextAt(0), TextAt(1), TextAt(2)),
            _ => throw new UnreachableException(),
        };
    }

    private static TextOperand Name(string function, Func<Focus, int> first, Evaluation evaluation)
    {
        // Documents mostly share their labels, but number them differently.
        (Label? Label, byte[] Name)[] known = [];
        return focus =>
        {
            var ordinal = first(focus);
            if (ordinal < 0 || XPathNodes.IsScalarText(ordinal)) return [];
            var number = evaluation.Document.LabelNumbers[XPathNodes.NodeAt(ordinal)];
            var label = evaluation.Document.Labels[number];
            if (number >= known.Length) Array.Resize(ref known, evaluation.Document.Labels.Length);
            if (!ReferenceEquals(known[number].Label, label))
            {
                known[number] = (label, Encoding.UTF8.GetBytes(XPathNodes.NameBy(function, label)));
            }
            return known[number].Name;
        };
    }

    private static TextOperand Joined(TextOperand[] parts, Evaluation evaluation)
    {
        ArrayBufferWriter<byte> joined = new();
        return focus =>
        {
            joined.ResetWrittenCount();
            foreach (var part in parts)
            {
                var text = part(focus);
                if (text.Length > joined.FreeCapacity)
                {
                    evaluation.Budget.CheckCancelled();
                    LargeValues.AdmitText((long)joined.WrittenCount + text.Length);
                }
                joined.Write(text);
            }
            return joined.WrittenSpan;
        };
    }

    private static TextOperand Beside(TextOperand whole, TextOperand sought, bool isBefore) => focus =>
    {
        var text = whole(focus);
        var part = sought(focus);
        var start = TextSearch.IndexOf(text, part);
        return start < 0 ? [] : isBefore ? text[..start] : text[(start + part.Length)..];
    };

    private static TextOperand Substring(TextOperand text, NumberOperand[] startAndLength) => focus =>
    {
        var first = NumberOperands.Round(startAndLength[0](focus));
        var beyond = startAndLength is [_, var length] ? first + NumberOperands.Round(length(focus)) : double.PositiveInfinity;
        return XPathText.Between(text(focus), first, beyond);
    };

    private static TextOperand Normalised(TextOperand text)
    {
        ArrayBufferWriter<byte> scratch = new();
        return focus => XPathText.Normalised(text(focus), scratch);
    }

    private static TextOperand Translated(TextOperand text, TextOperand from, TextOperand to)
    {
        ArrayBufferWriter<byte> scratch = new();
        Translation? translation = null;
        return focus =>
        {
            var sought = from(focus);
            var replacements = to(focus);
            if (translation?.IsOf(sought, replacements) != true) translation = new Translation(sought, replacements);
            return translation.Apply(text(focus), scratch);
        };
    }
}
