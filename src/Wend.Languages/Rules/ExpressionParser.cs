using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>
/// Recursive descent for the terms of rules:
/// <code>
/// test    = sum [comparison sum]
/// sum     = product { ("+" | "-") product }
/// product = primary { ("*" | "/" | "mod") primary }
/// primary = constant | Variable | "-" primary | "(" sum ")" | name ["(" ["distinct"] sum, ... [by] ")"]
/// by      = "by" (key | "(" key, ... ")")
/// key     = sum ["asc" | "desc"]
/// </code>
/// </summary>
internal sealed class ExpressionParser(QueryText text, FreshNames fresh)
{
    public bool IsAtVariable => text.Next == '_' || char.IsUpper(text.Next);

    /// <summary>A variable stands for each list parameter so far, and is to range over its items.</summary>
    public List<(Var Variable, Constant[] Items)> Lists { get; } = [];

    public Expression ParseTest()
    {
        var left = ParseSum();
        return Comparison.All.FirstOrDefault(known => text.TryTake(known.Symbol)) is { } comparison
            ? new Applied(comparison.Symbol, left, ParseSum()) { Offset = left.Offset }
            : left;
    }

    public Expression ParseSum() => ParseOperators(["+", "-"], () => ParseOperators(["*", "/", "mod"], ParsePrimary));

    // Unlike a label, a variable has no hyphen, so that N-1 is a difference.
    public Var ParseVariable()
    {
        var (start, length) = (text.Mark, 0);
        if (!IsAtVariable) throw text.Expected("a variable, which starts with a capital");
        while (length < text.Rest.Length && QueryText.IsNameCharacter(text.Rest[length])) length++;
        var name = text.Rest[..length].ToString();
        text.Offset += length;
        return (name == "_" ? fresh.NextVariable() : new Var(name)) with { Offset = start };
    }

    public Expression ParsePrimary()
    {
        var start = text.Mark;
        if (text.TryTakeListParameter() is { } items)
        {
            Lists.Add((fresh.NextVariable() with { Offset = start }, items));
            return Lists[^1].Variable;
        }
        if (text.TryTakeConstant() is { } constant) return new Fixed(constant) { Offset = start };
        if (text.TryTake("-")) return new Applied("-", Fixed.Of(0), text.Nested(ParsePrimary)) { Offset = start };
        if (text.TryTake("("))
        {
            var inner = text.Nested(ParseSum);
            text.Take(")");
            return inner;
        }
        if (IsAtName) return ParseName();
        return IsAtVariable ? ParseVariable() : throw text.Expected("a variable, a constant or a name");
    }

    /// <summary>A name alone is a string, as in Prolog.</summary>
    public Expression ParseName()
    {
        var start = text.Mark;
        var name = IsAtName ? text.TakeName() : throw text.Expected("a rule, a fact, or ?- and a goal");
        if (!text.TryTake("(")) return Fixed.Of(name) with { Offset = start };

        var isDistinct = Builtins.Aggregates.Has(name) && text.TryTakeWord("distinct");
        var arguments = text.Next == ')' ? []
            : name == "node" && text.Next == '<' ? [Fixed.Of(text.TakeDelimited('>'))]
            : text.Nested(() => text.TakeList(ParseSum));
        var order = Builtins.Aggregates.Has(name) ? text.Nested(ParseBy) : [];
        text.Take(")", "',' or ')'");
        return new Applied(name, arguments) { Offset = start, IsDistinct = isDistinct, Order = order };
    }

    public SortTerm[] ParseBy()
    {
        if (!text.TryTakeWord("by")) return [];
        if (!text.TryTake("(")) return [ParseKey()];
        var keys = text.TakeList(ParseKey);
        text.Take(")", "',' or ')'");
        return keys;
    }

    public SortTerm ParseKey() =>
        new(ParseSum(), !text.TryTakeWord("asc") && text.TryTakeWord("desc") ? SortOrder.Descending : SortOrder.Ascending);

    // Elements often have capitals, so a predicate may have one too, if its parenthesis follows at once.
    private bool IsAtName => char.IsLetter(text.Next)
        && (!IsAtVariable || (!text.NextName.Contains('-') && text.Rest[text.NextName.Length..].StartsWith('(')));

    private Expression ParseOperators(string[] symbols, Func<Expression> parse) => text.TakeChain(
        parse,
        () => Array.Find(symbols, symbol => symbol == "mod" ? text.TryTakeWord(symbol) : text.TryTake(symbol)),
        (symbol, left, right) => new Applied(symbol, left, right) { Offset = left.Offset });
}
