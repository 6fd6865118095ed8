namespace Wend.Tests.XPath;

/// <summary>Expressions of all of XPath 1.0 but the namespace axis, and documents in which they often find something.</summary>
internal sealed class RandomXPath(int seed)
{
    private readonly Random _random = new(seed);

    public string Expression() => _random.Next(8) switch
    {
        0 => Number(2),
        1 => Text(2),
        2 => Truth(2),
        _ => Nodes(2, isTop: true),
    };

    /// <summary>Some have a parent of many children, which is where lists and digests are kept.</summary>
    public string Xml() => Pick("", "<!--top-->", "<?p top?>") + Element(depth: 3, mostChildren: Pick(4, 4, 5, 24));

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private string Some(int least, int most, Func<string> make) =>
        string.Concat(Enumerable.Range(0, _random.Next(least, most + 1)).Select(_ => make()));

    private string Value() => Pick("1", "2", "2", "10", " 3 ", "-1.5", "x", "x  y", "é𝄞x", "i1");

    private string Element(int depth, int mostChildren)
    {
        var name = Pick("a", "a", "b", "b", "c");
        var attributes = Pick("", $" k='{Value()}'") + Pick("", "", $" m='{Value()}'") + Pick("", "", "", " xml:lang='en-GB'");
        string Child() => _random.Next(12) switch
        {
            0 or 1 => Value(),
            2 => Pick("<!--1-->", "<?p 2?>", "<?q x?>"),
            _ => Element(_random.Next(depth), mostChildren: 4),
        };
        var children = depth == 0 ? Pick("", Value(), Value()) : Some(mostChildren / 4, mostChildren, Child);
        return $"<{name}{attributes}>{children}</{name}>";
    }

    private string Nodes(int depth, bool isTop = false) => _random.Next(depth == 0 ? 2 : 0, 16) switch
    {
        0 => $"({Nodes(depth - 1, isTop)} | {Nodes(depth - 1, isTop)})",
        1 => $"({Nodes(depth - 1, isTop)})[{Predicate(depth - 1)}]{Some(0, 1, () => "/" + Step(depth - 1))}",
        2 or 3 when !isTop => Pick(".", "@k", "../@k", "../*", "../*/@k", "*", "text()", "../../*"),
        _ => (isTop ? Pick("/", "//", "//", "//", "/*/") : Pick("", "", "", "", "", ".//", "../", "//"))
            + Step(depth, goesDown: isTop) + Some(0, isTop ? 2 : 1, () => Pick("/", "/", "/", "//") + Step(depth)),
    };

    private string Step(int depth, bool goesDown = false)
    {
        var test = Pick("a", "a", "b", "b", "c", "*", "*", "*", "node()", "text()");
        var step = _random.Next(goesDown ? 11 : 20) switch
        {
            < 8 => test,
            8 => Pick("@k", "@k", "@*", "attribute::node()"),
            9 => Pick("comment()", "processing-instruction()", "processing-instruction('p')", "(a|c)", "(a|c)"),
            10 => $"{Pick("descendant", "descendant-or-self")}::{test}",
            11 => "..",
            12 or 13 or 14 => $"{Pick("self", "parent", "ancestor", "ancestor", "ancestor-or-self")}::{test}",
            15 or 16 => $"{Pick("following", "preceding")}::{test}",
            _ => $"{Pick("following", "preceding")}-sibling::{test}",
        };
        return depth == 0 || step == ".." ? step : step + Some(0, Pick(0, 1, 1, 1, 2), () => $"[{Predicate(depth - 1)}]");
    }

    private string Predicate(int depth) => _random.Next(12) switch
    {
        0 or 1 or 2 => Pick("1", "1", "2", "last()", "last() - 1", "1.5"),
        3 => $"position() {Symbol()} {Pick("1", "2", "2.5", "last()", "last() div 2", "@k", "count(//c)")}",
        4 => Pick("position() mod 2 = 0", "position() > 1 and position() < 4", "3 > position()", "position() < 3 and last() > 3"),
        5 => Number(depth),
        6 => Pick("contains(text(), 'x')", "contains(., '1')", ". = '2'", "@* = '2' and *", "starts-with(.//@k, '1')", "* = 'x'"),
        _ => Truth(depth),
    };

    private string Symbol() => Pick("=", "=", "!=", "<", "<=", ">", ">=");

    private string Literal() => Pick("1", "2", "2.5", "'2'", "'x'", "''", "' 3 '", "'a'");

    private string Any(int depth) => _random.Next(6) switch
    {
        0 => Number(depth),
        1 => Text(depth),
        2 when depth > 0 => $"({Truth(depth - 1)})",
        _ => Nodes(depth),
    };

    private string Truth(int depth) => _random.Next(depth == 0 ? 4 : 0, 16) switch
    {
        0 or 1 => $"({Truth(depth - 1)}) {Pick("and", "or")} {Any(depth - 1)}",
        2 or 3 => $"{Pick("not", "not", "boolean")}({Pick(Truth(depth - 1), Any(depth - 1))})",
        4 or 5 or 6 => $"{Nodes(depth)} {Symbol()} {Literal()}",
        7 => $"{Literal()} {Symbol()} {Any(depth)}",
        8 or 9 => $"{Any(depth)} {Symbol()} {Any(depth)}",
        10 => $"{Pick(".", "@k")} {Symbol()} {Pick("//@k", "//b", "../*/@k", "../*", "//c/@m")}",
        11 => $"{Pick("contains", "starts-with")}({Any(depth)}, {Pick("'1'", "'x'", "''", "'a'", "@k")})",
        12 => Pick("true()", "false()", "lang('en')", "lang('EN-gb')", "lang('e')", "name() = 'a'", "local-name(.) != 'k'"),
        _ => Nodes(depth),
    };

    private string Number(int depth) => _random.Next(depth == 0 ? 4 : 0, 10) switch
    {
        0 or 1 => $"({Any(depth - 1)} {Pick("+", "-", "*", "mod")} {Number(depth - 1)} {Pick("", "* 2", "- 1", "div 4")})",
        2 => $"{Pick("floor", "ceiling", "round", "number", "-")}({Any(depth - 1)})",
        3 => $"string-length({Any(depth - 1)})",
        4 or 5 or 6 => $"{Pick("count", "count", "sum")}({Nodes(depth)})",
        _ => Pick("1", "2", "0", "1.5", "number()", "string-length()"),
    };

    private string Text(int depth) => _random.Next(depth == 0 ? 6 : 0, 10) switch
    {
        0 => $"concat({Any(depth - 1)}, ' ', {Any(depth - 1)})",
        1 => $"substring({Any(depth - 1)}, {Number(depth - 1)}{Pick("", ", 2", ", 1.5")})",
        2 => $"substring-{Pick("before", "after")}({Any(depth - 1)}, {Pick("'x'", "' '", "''", "@k")})",
        3 => $"translate({Any(depth - 1)}, {Pick("'x1'", "'é2𝄞é'", "@k")}, {Pick("'X'", "'𝄞ab'", "''")})",
        4 or 5 => $"{Pick("string", "normalize-space")}({Any(depth - 1)})",
        6 or 7 => $"{Pick("name", "local-name", "namespace-uri", "string")}({Nodes(depth)})",
        _ => Pick("'x'", "'2'", "string()", "normalize-space()", "name()"),
    };
}
