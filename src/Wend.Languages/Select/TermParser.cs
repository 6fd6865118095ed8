using Wend.Languages.Paths;

namespace Wend.Languages.Select;

/// <summary>
/// Recursive descent for the terms of <c>select</c>:
/// <code>
/// term       = all { "or" all }
/// all        = unary { "and" unary }
/// unary      = "not" unary | ("exists" | "all") Variable "in" sum "(" term ")" | "exists" sum | sum [comparison sum]
/// comparison = "=" | "!=" | "&lt;" | "&lt;=" | "&gt;" | "&gt;=" | "is" | ["not"] "in"
/// sum        = product { ("+" | "-") product }
/// product    = primary { ("*" | "/" | "mod") primary }
/// primary = constant | "-" primary | "(" query ")" | "(" term, ... ")" | [Skolem(term, ...)] "{" items "}" | function(term, ...)
/// | path
/// </code>
/// </summary>
internal sealed class TermParser(QueryText text, PathParser paths, SelectParser clauses)
{
    private static readonly string[] Keywords =
        ["select", "from", "where", "group", "having", "order", "asc", "desc", "limit", "union", "and", "or", "not",
            "in", "is", "mod"];

    public bool IsAtKeyword => Array.Exists(Keywords, IsAt);

    public bool TryTake(string keyword) => IsAt(keyword) && text.TakeName() is not null;

    public Term Parse() => ParseJunction("or", () => ParseJunction("and", ParseUnary));

    public WrittenPath ParsePath()
    {
        var start = text.Mark;
        return new WrittenPath(paths.ParseBare(), start);
    }

    public Literal? TryParseLiteral() => text.TryTakeConstant() is { } constant ? new Literal(constant) : null;

    public Term? TryParseList() =>
        text.TryTakeListParameter() is { } items ? new Call(",", [.. items.Select(item => new Literal(item))]) : null;

    public WrittenQuery? TryParseSubquery()
    {
        var start = text.Mark;
        if (text.TryTake("(") && IsAt("select")) return Closed(text.Nested(clauses.ParseQuery));
        text.Offset = start;
        return null;
    }

    private bool IsAt(string keyword) =>
        text.NextName.SequenceEqual(keyword) || text.NextName.SequenceEqual(keyword.ToUpperInvariant());

    private T Closed<T>(T parsed)
    {
        text.Take(")");
        return parsed;
    }

    private Term ParseJunction(string word, Func<Term> parse)
    {
        List<Term> parts = [parse()];
        while (TryTake(word)) parts.Add(parse());
        return parts is [var only] ? only : new Call(word, [.. parts]);
    }

    private Term ParseUnary()
    {
        if (TryTake("not")) return new Call("not", text.Nested(ParseUnary));
        if (TryParseQuantifier() is { } quantified) return quantified;
        if (TryTake("exists")) return new Call("exists", ParseSum());

        var left = ParseSum();
        if (TryTake("not")) return TryTake("in") ? new Call("not", new Call("=", left, ParseSum())) : throw text.Expected("'in'");
        var symbol = TryTake("is")
            ? "is"
            : TryTake("in") ? "=" : Comparison.All.FirstOrDefault(known => text.TryTake(known.Symbol))?.Symbol;
        return symbol is null ? left : new Call(symbol, left, ParseSum());
    }

    private Call? TryParseQuantifier()
    {
        var (start, isAll) = (text.Mark, IsAt("all"));
        if (!(TryTake("all") || TryTake("exists")) || clauses.ParseName() is not { Variable: not null } variable
            || !TryTake("in"))
        {
            text.Offset = start;
            return null;
        }
        var generator = new Generator(text.Nested(ParseSum), variable);
        text.Take("(");
        var condition = Closed(text.Nested(Parse));
        var some = new Call(
            "exists", new WrittenQuery([new WrittenBlock([], [generator], isAll ? new Call("not", condition) : condition)]));
        return isAll ? new Call("not", some) : some;
    }

    private Term ParseSum() => ParseOperators(["+", "-"], () => ParseOperators(["*", "/", "mod"], ParsePrimary));

    private Term ParseOperators(string[] symbols, Func<Term> parse) => text.TakeChain(
        parse,
        () => Array.Find(symbols, symbol => symbol == "mod" ? TryTake(symbol) : text.TryTake(symbol)),
        (symbol, left, right) => new Call(symbol, left, right));

    private Term ParsePrimary()
    {
        var start = text.Mark;
        if ((TryParseList() ?? TryParseLiteral() ?? (Term?)TryParseSubquery()) is { } simple) return simple;
        if (text.TryTake("-"))
        {
            return new Call("-", Literal.Of(0), text.Nested(ParsePrimary));
        }
        if (text.Next == '{') return ParseConstruction(skolem: null);
        if (text.TryTake("(")) return ParseArguments() is var listed && listed is [var only] ? only : new Call(",", listed);

        var name = text.NextName.ToString();
        if (IsAtKeyword || (name == "" && text.Next is not ('@' or '`' or '<')))
        {
            throw text.Expected("a variable, a constant or a function");
        }
        return name is not ("" or "node") && text.Rest[name.Length..].StartsWith('(') ? ParseCall(name, start) : ParsePath();
    }

    private Term ParseCall(string name, int start)
    {
        text.TryTakeCall(name);
        if (name == "count" && text.TryTake("*")) return Closed(new Call(name) { Offset = start });

        var isDistinct = Functions.IsAggregate(name) && !text.IsAt("distinct(") && TryTake("distinct");
        var arguments = IsAt("select") ? [Closed(text.Nested(clauses.ParseQuery))] : ParseArguments();
        var call =
            new Call(name, isDistinct && arguments is [var only] ? [new Call("distinct", only)] : arguments) { Offset = start };
        if (text.Next == '{') return ParseConstruction(call);
        if (!Functions.IsNamed(name))
        {
            throw text.Error($"there is no function {name}(); a Skolem function is followed by {{...}}", start);
        }
        Functions.Table.CheckCall(name, arguments.Length, text, start);
        return call;
    }

    private Term[] ParseArguments()
    {
        List<Term> arguments = [];
        while (arguments.Count == 0 ? text.Next != ')' : text.TryTake(",")) arguments.Add(text.Nested(Parse));
        text.Take(")", "',' or ')'");
        return [.. arguments];
    }

    private Construction ParseConstruction(Call? skolem)
    {
        text.Take("{");
        var items = text.Next == '}' ? [] : text.Nested(clauses.ParseItems);
        text.Take("}", "',' or '}'");
        return new Construction(items, skolem);
    }
}
