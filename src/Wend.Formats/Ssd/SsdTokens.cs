using System.Globalization;
using System.Text;
using Wend.Graph;

namespace Wend.Formats.Ssd;

internal enum SsdTokenKind
{
    End,
    Punctuation,
    Word,
    String,
    Oid,
}

internal readonly record struct SsdToken(SsdTokenKind Kind, string Text, TextPosition Position)
{
    public bool Is(string punctuation) => Kind == SsdTokenKind.Punctuation && Text == punctuation;
}

/// <summary>Splits the ssd notation into tokens, with one token of look-ahead.</summary>
internal sealed class SsdTokens
{
    private const string Punctuation = "{}:,=";

    private readonly TextReader _text;
    private readonly StringBuilder _token = new();
    private TextPosition _position = TextPosition.Start;

    public SsdTokens(TextReader text)
    {
        _text = text;
        Next = Scan();
    }

    public SsdToken Next { get; private set; }

    public SsdToken Take()
    {
        var taken = Next;
        Next = Scan();
        return taken;
    }

    public bool TryTake(string punctuation)
    {
        if (!Next.Is(punctuation)) return false;
        Take();
        return true;
    }

    private SsdToken Scan()
    {
        while (_text.Peek() >= 0 && char.IsWhiteSpace((char)_text.Peek())) Advance();
        var start = _position;
        if (_text.Peek() < 0) return new(SsdTokenKind.End, "", start);

        var first = (char)Advance();
        if (Punctuation.Contains(first)) return new(SsdTokenKind.Punctuation, first.ToString(), start);
        if (first == '"') return new(SsdTokenKind.String, ScanString(start), start);

        _token.Clear().Append(first);
        while (_text.Peek() is >= 0 and not ('"' or '&') and var next && !char.IsWhiteSpace((char)next)
            && !Punctuation.Contains((char)next))
        {
            _token.Append((char)Advance());
        }
        if (first != '&') return new(SsdTokenKind.Word, _token.ToString(), start);
        return _token.Length > 1
            ? new(SsdTokenKind.Oid, _token.ToString(1, _token.Length - 1), start)
            : throw ProblemException.BadInput("expected a name after '&'", start);
    }

    private string ScanString(TextPosition start)
    {
        _token.Clear();
        for (int next; (next = Advance()) != '"';)
        {
            if (next < 0) throw ProblemException.BadInput("this string has no closing quote", start);
            if (next != '\r' || _text.Peek() != '\n') _token.Append(next == '\\' ? ScanEscape() : (char)next);
        }
        return _token.ToString();
    }

    private char ScanEscape()
    {
        var at = _position;
        return Advance() switch
        {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '"' => '"',
            '\\' => '\\',
            '/' => '/',
            'u' when ushort.TryParse(
                [(char)Advance(), (char)Advance(), (char)Advance(), (char)Advance()],
                NumberStyles.AllowHexSpecifier,
                null,
                out var code) => (char)code,
            _ => throw ProblemException.BadInput("this escape is not valid", at),
        };
    }

    private int Advance()
    {
        var next = _text.Read();
        _position = next == '\n' ? new(_position.Line + 1, 1) : _position with { Column = _position.Column + 1 };
        return next;
    }
}
