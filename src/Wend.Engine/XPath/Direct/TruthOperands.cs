using System.Diagnostics;
using System.Text;
using Wend.Graph.Documents;
using Wend.Languages;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>Compiles the terms that give true or false.</summary>
internal static class TruthOperands
{
    public static TruthOperand Of(XPathTerm term, Operands operands) => term switch
    {
        LiteralTerm literal => Constant(bool.Parse(literal.Value.Text)),
        LogicalTerm logical => Joined(logical.IsAnd, [.. logical.Parts.Select(operands.Truth)]),
        ComparisonTerm compared => ComparisonOperands.Of(compared, operands),
        CallTerm { Arguments: var arguments } call => call.Function switch
        {
            "true" or "false" => Constant(call.Function == "true"),
            "boolean" => operands.Truth(arguments[0]),
            "not" => Negated(operands.Truth(arguments[0])),
            "contains" => Contains(operands.Text(arguments[0]), operands.Text(arguments[1])),
            "starts-with" => StartsWith(operands.Text(arguments[0]), operands.Text(arguments[1])),
            "lang" => IsInLanguage(operands.Text(arguments[0]), operands.Evaluation),
            _ => throw new UnreachableException(),
        },
        _ => throw new UnreachableException(),
    };

    private static TruthOperand Constant(bool truth) => _ => truth;

    private static TruthOperand Negated(TruthOperand truth) => focus => !truth(focus);

    private static TruthOperand Joined(bool isAnd, TruthOperand[] parts) => focus =>
    {
        foreach (var part in parts)
        {
            if (part(focus) != isAnd) return !isAnd;
        }
        return isAnd;
    };

    private static TruthOperand Contains(TextOperand text, TextOperand part) =>
        focus => TextSearch.IndexOf(text(focus), part(focus)) >= 0;

    private static TruthOperand StartsWith(TextOperand text, TextOperand start) => focus => text(focus).StartsWith(start(focus));

    private static TruthOperand IsInLanguage(TextOperand asked, Evaluation evaluation) => focus =>
    {
        if (LanguageAt(evaluation.Document, XPathNodes.NodeAt(focus.Ordinal)) is not { } stated) return false;
        var language = Encoding.UTF8.GetString(asked(focus));
        return stated.StartsWith(language, StringComparison.OrdinalIgnoreCase)
            && stated.AsSpan(language.Length) is [] or ['-', ..];
    };

    private static string? LanguageAt(Document document, int node)
    {
        for (; node > 0; node = document.Parents[node])
        {
            for (var own = node + 1; own < document.Ends[node] && document.IsAttached(own); own++)
            {
                if (document.LabelOf(own) is { Local: "@lang", Namespace: XPathNodes.XmlNamespace })
                {
                    return Encoding.UTF8.GetString(document.OwnText(own));
                }
            }
        }
        return null;
    }
}
