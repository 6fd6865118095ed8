using System.Globalization;
using Wend.Languages.Paths;

namespace Wend.Languages.Select;

/// <summary>
/// Recursive descent for the clauses of <c>select</c>:
/// <code>
/// query     = block { "union" block } ["limit" number]
/// block     = "select" ["distinct"] items ["from" generators] ["where" term]
///             ["group by" term [Variable], ... ["having" term]] ["order by" term ["asc" | "desc"], ...]
/// item      = [(name | "@" name | "#text" | string | "?" Variable) ":"] term
/// generator = (path | "(" query ")") [":"] pattern | pattern
/// pattern   = constant | [Variable] ["{" path ":" pattern, ... "}"]
/// </code>
/// </summary>
internal sealed class SelectParser
{
    private readonly QueryText _text;
    private readonly TermParser _terms;

    public SelectParser(QueryText text, PathParser paths) => (_text, _terms) = (text, new TermParser(text, paths, this));

    public WrittenQuery ParseQuery()
    {
        List<WrittenBlock> blocks = [ParseBlock()];
        while (_terms.TryTake("union")) blocks.Add(ParseBlock());
        if (!_terms.TryTake("limit")) return new WrittenQuery([.. blocks]);

        var start = _text.Mark;
        return long.TryParse(_terms.TryParseLiteral()?.Value.Text, NumberStyles.None, CultureInfo.InvariantCulture, out var limit)
            ? new WrittenQuery([.. blocks], limit)
            : throw _text.Error("expected a whole number of rows", start);
    }

    public Item[] ParseItems() => _text.TakeList(() => new Item(TryParseLabel(), _terms.Parse()));

    /// <summary>Takes the name of a new variable, if one comes next.</summary>
    public TreePattern ParseName() =>
        new(
            _text.Mark,
            _text.NextName is [var first, ..] && char.IsLetter(first) && !_terms.IsAtKeyword ? _text.TakeName() : null,
            null,
            []);

    private T[] ParseClause<T>(string keyword, Func<T> parse) =>
        !_terms.TryTake(keyword)
            ? []
            : keyword == "from" || _terms.TryTake("by") ? _text.TakeList(parse) : throw _text.Expected("'by'");

    private WrittenBlock ParseBlock()
    {
        if (!_terms.TryTake("select")) throw _text.Expected("'select'");
        var isDistinct = !_text.IsAt("distinct(") && _terms.TryTake("distinct");
        return new WrittenBlock(
            ParseItems(), ParseClause("from", ParseGenerator), _terms.TryTake("where") ? _terms.Parse() : null)
        {
            IsDistinct = isDistinct,
            GroupBy = ParseClause("group", () => new Generator(_terms.Parse(), ParseName())),
            Having = _terms.TryTake("having") ? _terms.Parse() : null,
            Order = ParseClause("order", () => new SortKey(_terms.Parse(), !_terms.TryTake("asc") && _terms.TryTake("desc"))),
        };
    }

    private Term? TryParseLabel()
    {
        if (_text.TryTake("?"))
        {
            var variable = _terms.ParsePath();
            _text.Take(":");
            return variable;
        }

        return _text.TryTakeMemberName() is { } name ? Literal.Of(name) : null;
    }

    private Generator ParseGenerator()
    {
        var source = _text.Next == '{'
            ? new WrittenPath(PathExpression.Empty, _text.Mark)
            : _terms.TryParseList() ?? _terms.TryParseSubquery() ?? (Term)_terms.ParsePath();
        if (!_text.TryTake(":")) _text.TryTake(".");
        return new Generator(source, ParsePattern());
    }

    private TreePattern ParsePattern()
    {
        var start = _text.Mark;
        if (_terms.TryParseLiteral() is { } constant) return new TreePattern(start, null, constant, []);
        var pattern = ParseName();
        if (!_text.TryTake("{")) return pattern;

        var members = _text.Next == '}' ? [] : _text.Nested(() => _text.TakeList(ParseMember));
        _text.Take("}", "',' or '}'");
        return pattern with { Members = members };
    }

    private Generator ParseMember()
    {
        var path = _terms.ParsePath();
        _text.Take(":", "':' and a space");
        return new Generator(path, ParsePattern());
    }
}
