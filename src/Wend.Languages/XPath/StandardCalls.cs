namespace Wend.Languages.XPath;

/// <summary>
/// System.Xml counts UTF-16 units, and writes some numbers with an exponent or as -0. The calls that could show this are spelt
/// anew, to reach the engine's own functions. XPath 1.0 types each expression statically, so no other call pays for it.
/// </summary>
internal static class StandardCalls
{
    public const string Prefix = "wend-guard";
    public const string Spell = nameof(Spell);
    public const string Length = nameof(Length);
    public const string Substring = nameof(Substring);

    private const string Translate = nameof(Translate);
    private const string IsInfinite = "number(.) * 0 != 0 and number(.) = number(.)";

    private static readonly string[] TakingStrings =
    [
        "string", "concat", "starts-with", "contains", "substring-before", "substring-after", "substring", "string-length",
        "normalize-space", "translate", "id", "lang",
    ];

    /// <summary>Null if System.Xml's function is right.</summary>
    /// <param name="call">As parsed.</param>
    /// <param name="written">Its arguments' texts.</param>
    public static string? Respell(CallTerm call, string[] written)
    {
        if (call.Function is "number" or "floor" or "ceiling" or "round" or "sum") return OfNumbers(call, written);
        if (!TakingStrings.Contains(call.Function)) return null;
        bool TakesNumber(int position) => call.Function == "substring" && position > 0;
        bool NeedsSpelling(XPathTerm argument, int position) => !TakesNumber(position) && IsNumber(argument);
        var isSpelt = call.Arguments.Select(NeedsSpelling).ToArray();
        var own = call.Function switch
        {
            "string-length" => Length,
            "substring" => Substring,
            "translate" when !call.Arguments.Skip(1).All(IsLiteralWithoutSurrogates) => Translate,
            _ => null,
        };
        if (own is null && !isSpelt.Contains(true)) return null;

        var arguments = written.DefaultIfEmpty(".").Select((text, position) =>
            isSpelt.ElementAtOrDefault(position) ? $"string({Prefix}:{Spell}(number({text})))"
            : own is null ? text
            : $"{(TakesNumber(position) ? "number" : "string")}({text})");
        var list = string.Join(',', arguments);

        // System.Xml does not know what type an extension gives.
        return own is null ? $"{call.Function}({list})" : $"{(own == Length ? "number" : "string")}({Prefix}:{own}({list}))";
    }

    /// <summary>
    /// For an operand of arithmetic. System.Xml reads <c>Infinity</c> as a number. Null if it cannot be that text.
    /// </summary>
    public static string? AsNumber(XPathTerm term, string written) =>
        MayBeText(term) ? $" number(translate({written},'Ii','xx')) " : null;

    /// <summary>The same for an operand of <c>&lt;</c> or <c>&gt;</c>, where each node of a set counts.</summary>
    public static string? AsOrdered(XPathTerm term, string written) =>
        term is ListTerm ? null
        : term.Type == XPathType.Nodes ? $" ({written})[not({IsInfinite})] "
        : AsNumber(term, written);

    /// <summary>Whether it is an <c>=</c> with a number that is computed, and so may be infinite.</summary>
    public static bool MayEqualInfinity(XPathTerm term) =>
        term is ComparisonTerm(var left and not ComparisonTerm, { IfEqual: true }, var right)
        && new[] { left, right }.Any(side => side is not LiteralTerm && IsNumber(side) && !IsCount(side));

    private static bool IsCount(XPathTerm term) =>
        term is CallTerm { Function: "last" or "position" or "count" or "string-length" };

    private static string? OfNumbers(CallTerm call, string[] written) => (call.Function, written) switch
    {
        ("number", []) => AsNumber(LocationPath.Here, "."),

        // 0 div 0 is NaN, and 0 div 1 adds nothing.
        ("sum", [var nodes]) => $"(sum({nodes}) + 0 div not(({nodes})[{IsInfinite}]))",
        (_, [var only]) when AsNumber(call.Arguments[0], only) is { } number => $"{call.Function}({number})",
        _ => null,
    };

    private static bool MayBeText(XPathTerm term) => term is LiteralTerm literal
        ? literal.Value.Text.Contains("inf", StringComparison.OrdinalIgnoreCase)
        : term.Type is XPathType.Text or XPathType.Nodes;

    private static bool IsNumber(XPathTerm term) => term.Type == XPathType.Number;

    private static bool IsLiteralWithoutSurrogates(XPathTerm term) =>
        term is LiteralTerm literal && !literal.Value.Text.Any(char.IsSurrogate);
}
