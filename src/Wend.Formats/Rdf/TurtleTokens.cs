using System.Buffers;
using System.Text;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.Rdf;

internal enum TurtleToken
{
    End,

    /// <summary>Punctuation, such as <c>;</c> or <c>{|</c>.</summary>
    Mark,
    Iri,
    String,

    /// <summary>A directive or a language tag, without its <c>@</c>.</summary>
    AtWord,
    Number,

    /// <summary>A prefixed name, a blank node's label or a keyword, as written.</summary>
    Word,
}

/// <summary>The tokens of Turtle and TriG 1.2, one at a time. dotNetRdf's tokenisers stop at 1.1.</summary>
internal sealed class TurtleTokens(TextWindow window)
{
    private const int End = -1;
    private const string EscapedInNames = "_~.-!$&'()*+,;=/?#@%";

    // The longer come first.
    private static readonly string[] Marks =
        [".", ";", ",", "[", "]", "<<(", "<<", ")>>", ">>", "(", ")", "{|", "|}", "{", "}", "^^", "~"];

    private readonly ArrayBufferWriter<byte> _unescaped = new();

    // The current token, as a stretch of the window.
    private int _start;
    private int _length;

    public TurtleToken Kind { get; private set; }

    /// <summary>For an IRI or a string, its content with the escapes undone.</summary>
    public string Text { get; private set; } = "";

    public TextPosition Position => window.PositionOf(_start);

    private ReadOnlySpan<byte> Written => window.Span.Slice(_start, _length);

    public void MoveNext()
    {
        (_start, _length) = (_start + _length, 0);
        SkipSpace();
        (Kind, Text) = Peek() switch
        {
            End => (TurtleToken.End, ""),
            '<' when Peek(1) != '<' => (TurtleToken.Iri, ReadIri()),
            '"' or '\'' => (TurtleToken.String, ReadString()),
            '@' => (TurtleToken.AtWord, ReadAtWord()),
            '+' or '-' or (>= '0' and <= '9') => (TurtleToken.Number, ReadNumber()),
            '.' when IsDigit(Peek(1)) => (TurtleToken.Number, ReadNumber()),
            var first when IsInWord(first) => (TurtleToken.Word, ReadWord()),
            _ => (TurtleToken.Mark, ReadMark()),
        };
    }

    private static bool IsDigit(int next) => next is >= '0' and <= '9';

    private static bool IsLetter(int next) => next is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z');

    private static bool IsInWord(int next) =>
        IsLetter(next) || IsDigit(next) || next is '_' or '-' or ':' or '%' or '\\' or >= 0x80;

    private static ProblemException Refuse(string message) => ProblemException.BadInput(message);

    /// <summary>A byte past what has been taken of the token.</summary>
    private int Peek(int ahead = 0)
    {
        while (_start + _length + ahead >= window.Span.Length)
        {
            if (window.IsFinal) return End;
            window.Slide(_start);
            _start = 0;
        }
        return window.Span[_start + _length + ahead];
    }

    private void SkipSpace()
    {
        for (var isInComment = false; Peek() is var next and not End; _start++)
        {
            isInComment = next == '#' || (isInComment && next is not ('\n' or '\r'));
            if (!isInComment && next is not (' ' or '\t' or '\n' or '\r')) return;
        }
    }

    private string ReadMark()
    {
        foreach (var mark in Marks)
        {
            var matched = 0;
            while (matched < mark.Length && Peek(matched) == mark[matched]) matched++;
            if (matched < mark.Length) continue;
            _length = matched;
            return mark;
        }
        throw Refuse("this character cannot start a term");
    }

    private string ReadIri()
    {
        for (_length = 1; Peek() != '>'; _length++)
        {
            if (Peek() is End or '\n' or '\r') throw Refuse("this IRI has no closing '>'");
            if (Peek() == '\\' && Peek(1) is not ('u' or 'U')) throw Refuse(@"an IRI takes only \u and \U escapes");
        }
        _length++;
        return Unescape(Written[1..^1]);
    }

    private string ReadString()
    {
        var quote = Peek();
        bool IsAtThreeQuotes() => Peek() == quote && Peek(1) == quote && Peek(2) == quote;

        var quoteCount = _length = IsAtThreeQuotes() ? 3 : 1;
        while (quoteCount == 1 ? Peek() != quote : !IsAtThreeQuotes())
        {
            if (Peek() == End || (quoteCount == 1 && Peek() is '\n' or '\r')) throw Refuse("this string has no closing quote");
            _length += Peek() == '\\' && Peek(1) != End ? 2 : 1;
        }
        _length += quoteCount;
        return Unescape(Written[quoteCount..^quoteCount]);
    }

    private string ReadAtWord()
    {
        _length = 1;
        while (IsLetter(Peek()) || IsDigit(Peek()) || Peek() == '-') _length++;
        return Encoding.UTF8.GetString(Written[1..]);
    }

    private string ReadNumber()
    {
        if (Peek() is '+' or '-') _length++;
        var digitCount = TakeDigits();

        // A dot after a whole number ends the statement.
        if (Peek() == '.' && (IsDigit(Peek(1)) || ExponentMarkLength(1) > 0))
        {
            _length++;
            digitCount += TakeDigits();
        }
        _length += ExponentMarkLength(0);
        TakeDigits();
        return digitCount > 0 && !IsLetter(Peek()) ? Encoding.UTF8.GetString(Written) : throw Refuse("this is no number");
    }

    private int TakeDigits()
    {
        var before = _length;
        while (IsDigit(Peek())) _length++;
        return _length - before;
    }

    /// <summary>The length of an <c>e</c> and its sign, or 0 unless digits follow.</summary>
    private int ExponentMarkLength(int ahead)
    {
        if (Peek(ahead) is not ('e' or 'E')) return 0;
        var length = Peek(ahead + 1) is '+' or '-' ? 2 : 1;
        return IsDigit(Peek(ahead + length)) ? length : 0;
    }

    private string ReadWord()
    {
        while (true)
        {
            // Dots belong to a name only if more of it follows.
            var dots = 0;
            while (Peek(dots) == '.') dots++;
            var next = Peek(dots);
            if (!IsInWord(next) || (dots > 0 && (Written.SequenceEqual("true"u8) || Written.SequenceEqual("false"u8)))) break;
            _length += dots;
            if (next == '\\' && !EscapedInNames.Contains((char)Peek(1))) throw Refuse("this escape is not valid in a name");
            if (next == '%' && !(char.IsAsciiHexDigit((char)Peek(1)) && char.IsAsciiHexDigit((char)Peek(2))))
            {
                throw Refuse("a '%' in a name takes two hexadecimal digits");
            }
            _length += next == '\\' ? 2 : 1;
        }
        return Encoding.UTF8.GetString(Written);
    }

    private string Unescape(ReadOnlySpan<byte> text)
    {
        if (!text.Contains((byte)'\\')) return Encoding.UTF8.GetString(text);
        _unescaped.ResetWrittenCount();
        return RdfLiteral.Unescape(text, _unescaped) >= 0
            ? throw Refuse("an escape in this text is not valid")
            : Encoding.UTF8.GetString(_unescaped.WrittenSpan);
    }
}
