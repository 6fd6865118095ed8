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

    private static readonly string[] GivingNumbers =
        ["last", "position", "count", "string-length", "number", "sum", "floor", "ceiling", "round"];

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
        if (!TakingStrings.Contains(call.Function)) return null;
        bool TakesNumber(int place) => call.Function == "substring" && place > 0;
        bool NeedsSpelling(XPathTerm argument, int place) => !TakesNumber(place) && IsNumber(argument);
        var isSpelt = call.Arguments.Select(NeedsSpelling).ToArray();
        var own = call.Function switch
        {
            "string-length" => Length,
            "substring" => Substring,
            "translate" when !call.Arguments.Skip(1).All(IsLiteralWithoutSurrogates) => Translate,
            _ => null,
        };
        if (own is null && !isSpelt.Contains(true)) return null;

        var arguments = written.DefaultIfEmpty(".").Select((text, place) =>
            isSpelt.ElementAtOrDefault(place) ? $"string({Prefix}:{Spell}(number({text})))"
            : own is null ? text
            : $"{(TakesNumber(place) ? "number" : "string")}({text})");
        var list = string.Join(',', arguments);

        // System.Xml does not know what type an extension gives.
        return own is null ? $"{call.Function}({list})" : $"{(own == Length ? "number" : "string")}({Prefix}:{own}({list}))";
    }

    private static bool IsNumber(XPathTerm term) => term switch
    {
        LiteralTerm literal => literal.Value.Kind == ConstantKind.Number,
        CallTerm call => GivingNumbers.Contains(call.Function),
        _ => term == GeneralTerm.Arithmetic,
    };

    private static bool IsLiteralWithoutSurrogates(XPathTerm term) =>
        term is LiteralTerm literal && !literal.Value.Text.Any(char.IsSurrogate);
}
