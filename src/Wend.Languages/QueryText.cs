using System.Collections.ObjectModel;
using System.Globalization;
using System.Text;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Languages.Schemas;

namespace Wend.Languages;

/// <summary>A place in a query, with the tokens that the languages share and errors that point at the place.</summary>
internal sealed class QueryText
{
    /// <summary>How much of a long line an error shows on each side of its caret.</summary>
    private const int ExcerptReach = 50;

    private readonly string _text;

    // The deepest level of the operand being parsed, counting the operators that have come to stand above its parts.
    private int _deepest;

    public QueryText(string text, Limits limits)
    {
        limits.Check(Limit.QueryLength, text.Length);
        (_text, Limits) = (text, limits);
    }

    public Limits Limits { get; }

    /// <summary>What errors call the text.</summary>
    public string Name { get; init; } = "query";

    /// <summary>Each parameter's value, as JSON.</summary>
    public IReadOnlyDictionary<string, string> Parameters { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Whether <c>%</c> starts a comment, which runs to the end of the line.</summary>
    /// <summary>Has the classes that its casts name.</summary>
    public GraphSchema? Schema { get; init; }

    public bool HasComments { get; set; }

    public string Whole => _text;

    public int Offset { get; set; }

    public int Depth { get; private set; }

    /// <summary>Whether white space comes before the next token.</summary>
    public bool IsAfterSpace => Mark is > 0 and var mark && char.IsWhiteSpace(_text[mark - 1]);

    /// <summary>What is unread, from the next character that is not white space.</summary>
    public ReadOnlySpan<char> Rest
    {
        get
        {
            for (var inComment = false; Offset < _text.Length; Offset++)
            {
                inComment = _text[Offset] is not ('\n' or '\r') && (inComment || (HasComments && _text[Offset] == '%'));
                if (!inComment && !char.IsWhiteSpace(_text[Offset])) break;
            }
            return _text.AsSpan(Offset);
        }
    }

    /// <summary>The offset of the next token.</summary>
    public int Mark => _text.Length - Rest.Length;

    /// <summary>The next character that is not white space, or NUL at the end.</summary>
    public char Next => Rest is [var next, ..] ? next : '\0';

    /// <summary>The name that comes next, or nothing. A hyphen or colon belongs to it unless it starts an operator.</summary>
    public ReadOnlySpan<char> NextName
    {
        get
        {
            var rest = Rest;
            var length = 0;
            while (length < rest.Length && rest[length..] switch
            {
                ['-', '>', ..] => false,
                ['-', ..] => length > 0,
                [':', var after, ..] => IsNameCharacter(after),
                [var character, ..] => IsNameCharacter(character),
                _ => false,
            })
            {
                length++;
            }
            return rest[..length];
        }
    }

    public static bool IsNameCharacter(char character) =>
        char.IsLetterOrDigit(character) || character is '_' or '$' || char.IsSurrogate(character)
        || char.GetUnicodeCategory(character) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    /// <summary>A string as the languages write it.</summary>
    public static string Quote(string text) => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    public bool IsAt(string token) => Rest.StartsWith(token);

    public bool TryTake(string token)
    {
        if (!IsAt(token)) return false;
        Offset += token.Length;
        return true;
    }

    public bool TryTakeWord(string word) => NextName.SequenceEqual(word) && TryTake(word);

    /// <summary>Takes a function's name and its opening parenthesis.</summary>
    public bool TryTakeCall(string function) =>
        NextName.SequenceEqual(function) && Rest[function.Length..].TrimStart().StartsWith('(') && TryTake(function)
            && TryTake("(");

    public void Take(string token, string? expected = null)
    {
        if (!TryTake(token)) throw Expected(expected ?? $"'{token}'");
    }

    public string TakeName()
    {
        var name = NextName.ToString();
        Offset += name.Length;
        return name;
    }

    /// <summary>Takes one or more of something, with commas between.</summary>
    public T[] TakeList<T>(Func<T> parse)
    {
        List<T> parsed = [parse()];
        while (TryTake(",")) parsed.Add(parse());
        return [.. parsed];
    }

    /// <summary>Takes a number, string, boolean or parameter, if one comes next.</summary>
    public Constant? TryTakeConstant()
    {
        var length = DecimalText.LengthAt(Rest);
        var constant = TryTakeParameter()
            ?? (length > 0 ? new Constant(ConstantKind.Number, Rest[..length].ToString())
                : Next is '"' or '\'' ? new Constant(ConstantKind.String, TakeString())
                : NextName is "true" or "false" ? new Constant(ConstantKind.Boolean, TakeName())
                : null);
        Offset += length;
        return constant;
    }

    /// <summary>Takes the name of a new object's member and its colon, if they come next.</summary>
    public string? TryTakeMemberName()
    {
        var start = Mark;
        var sigil = TryTake("@") ? "@" : TryTake("#") ? "#" : "";
        var nameStart = Mark;
        var name = Next == '`' ? TakeDelimited('`') : Next is '"' or '\'' ? TakeString() : TakeName();
        if (Offset > nameStart && TryTake(":")) return sigil + name;

        // With no space after it, the colon was read as part of a name.
        var colon = IsNameCharacter(_text.ElementAtOrDefault(nameStart)) ? name.IndexOf(':') : -1;
        Offset = colon < 0 ? start : nameStart + colon + 1;
        return colon < 0 ? null : sigil + name[..colon];
    }

    /// <summary>Takes <c>:name</c>, if that comes next, and gives the parameter's value.</summary>
    public Constant? TryTakeParameter()
    {
        var start = Mark;
        return Rest is [':', var first, ..] && IsNameCharacter(first) && TryTake(":") ? ParameterNamed(TakeName(), start) : null;
    }

    /// <summary>
    /// Whether a parameter that has a value comes next. In a path, any other <c>:name</c> is a label, as in Turtle.
    /// </summary>
    public bool IsAtGivenParameter => NextName is [':', .. var name] && Parameters.ContainsKey(name.ToString());

    /// <summary>Takes a parameter that is a list, if one comes next, and gives its items.</summary>
    public Constant[]? TryTakeListParameter()
    {
        if (NextName is not [':', .. var name] || ItemsOfParameter(name.ToString()) is not { } items) return null;
        TakeName();
        return items;
    }

    /// <summary>Null unless there is such a parameter, and it is a list.</summary>
    public Constant[]? ItemsOfParameter(string name) =>
        Parameters.TryGetValue(name, out var json) ? Constant.ItemsOfParameter(name, json) : null;

    public Constant ParameterNamed(string name, int offset) => Parameters.TryGetValue(name, out var json)
        ? Constant.OfParameter(name, json)
        : throw Error($"the parameter '{name}' has no value; give one with --param {name}=VALUE", offset);

    /// <summary>Takes all up to a closing character, which may be doubled to stand for itself.</summary>
    public string TakeDelimited(char close)
    {
        var start = Mark;
        var content = new StringBuilder();
        for (Offset++; Offset < _text.Length; content.Append(_text[Offset++]))
        {
            if (_text[Offset] != close) continue;
            if (++Offset == _text.Length || _text[Offset] != close || close != _text[start]) return content.ToString();
        }
        throw Error($"this {_text[start]} is never closed", start);
    }

    /// <summary>
    /// Takes a string or a parameter. An unknown escape keeps its backslash, so that <c>"\d+"</c> is the regular expression
    /// meant.
    /// </summary>
    public string TakeString()
    {
        if (TryTakeParameter() is { } parameter) return parameter.Text;
        if (Next is not ('"' or '\'')) throw Expected("a string in quotes");
        var (start, quote) = (Offset, _text[Offset++]);
        var content = new StringBuilder();
        while (Offset < _text.Length && _text[Offset] != quote)
        {
            var (character, length) = _text.AsSpan(Offset) switch
            {
                ['\\', '"' or '\'' or '\\', ..] and var escape => (escape[1], 2),
                ['\\', 'n', ..] => ('\n', 2),
                ['\\', 'r', ..] => ('\r', 2),
                ['\\', 't', ..] => ('\t', 2),
                ['\\', 'u', _, _, _, _, ..] and var escape
                    when ushort.TryParse(escape[2..6], NumberStyles.AllowHexSpecifier, null, out var code) => ((char)code, 6),
                var plain => (plain[0], 1),
            };
            content.Append(character);
            Offset += length;
        }
        return Offset++ < _text.Length ? content.ToString() : throw Error("this string is never closed", start);
    }

    /// <summary>Parses something one level further in, within the limit on depth.</summary>
    public T Nested<T>(Func<T> parse)
    {
        CheckDepth(++Depth);
        _deepest = Math.Max(_deepest, Depth);
        var parsed = parse();
        Depth--;
        return parsed;
    }

    /// <summary>Takes operands with operators between them, which associate to the left.</summary>
    public T TakeChain<T>(Func<T> parse, Func<string?> tryTakeOperator, Func<string, T, T, T> apply)
    {
        var (depthAround, deepestAround) = (Depth, _deepest);
        _deepest = Depth;
        var left = parse();
        while (tryTakeOperator() is { } symbol)
        {
            // Each operator pushes all that came before it one level down, also what was in parentheses.
            CheckDepth(++_deepest / 2);
            CheckDepth(++Depth);
            left = apply(symbol, left, parse());
        }
        (Depth, _deepest) = (depthAround, Math.Max(deepestAround, _deepest));
        return left;
    }

    public void CheckDepth(int depth)
    {
        Budget.Checkpoint();
        if (depth > Limits[Limit.QueryDepth]) throw OverLimit(Limit.QueryDepth, Mark);
    }

    public ProblemException Expected(string what) =>
        Error(Rest.IsEmpty ? $"the query ends where {what} should come" : $"expected {what}", Mark);

    public ProblemException OverLimit(Limit limit, int offset) =>
        Error(Limits.Exceeded(limit).Message, offset, ProblemKind.OverLimit);

    /// <summary>An error with the line of the query and a caret under the place.</summary>
    public ProblemException Error(string message, int offset, ProblemKind kind = ProblemKind.BadInput)
    {
        var lineStart = _text.AsSpan(0, offset).LastIndexOf('\n') + 1;
        var lineEnd = _text.AsSpan(offset).IndexOfAny('\r', '\n') is >= 0 and var length ? offset + length : _text.Length;
        var (from, to) = (Math.Max(lineStart, offset - ExcerptReach), Math.Min(lineEnd, offset + ExcerptReach));
        var before = (from > lineStart ? "..." : "") + _text[from..offset];
        var excerpt = (before + _text[offset..to] + (to < lineEnd ? "..." : "")).Replace('\t', ' ');
        var position = new TextPosition(_text.AsSpan(0, offset).Count('\n') + 1, offset - lineStart + 1);
        return new ProblemException(kind, $"{message}\n  {excerpt}\n  {new string(' ', before.Length)}^", position).In(Name);
    }
}
