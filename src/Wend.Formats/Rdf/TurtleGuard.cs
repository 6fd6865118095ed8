using Wend.Graph;

namespace Wend.Formats.Rdf;

/// <summary>
/// Feeds Turtle to the parser behind a line that sets the base IRI, and counts open brackets on the way,
/// because the parser recurses on them.
/// </summary>
internal sealed class TurtleGuard(TextReader text, string baseIri, Limits limits) : TextReader
{
    private readonly StringReader _preamble = new($"@base <{baseIri}> .\n");
    private readonly long _maxDepth = Math.Min(limits[Limit.Nesting], DeepStack.MaxLevels);
    private int _depth;
    private Within _within;
    private bool _isEscaped;
    private char _quote;
    private int _quoteRun;

    private enum Within
    {
        Syntax,
        Comment,
        Iri,
        OpeningQuotes,
        String,
        LongString,
    }

    /// <summary>How far the parser has read, which may be well past the token that it is working on.</summary>
    public TextPosition Position { get; private set; } = TextPosition.Start;

    public TextPosition PositionInFile(int parserLine, int parserColumn) =>
        parserLine > 1 ? new(parserLine - 1, Math.Max(1, parserColumn)) : Position;

    public override int Peek() => _preamble.Peek() is >= 0 and var next ? next : text.Peek();

    public override int Read()
    {
        if (_preamble.Read() is >= 0 and var early) return early;
        var next = text.Read();
        if (next < 0) return next;
        Note((char)next);
        Position = next == '\n' ? new(Position.Line + 1, 1) : Position with { Column = Position.Column + 1 };
        return next;
    }

    private void Note(char next)
    {
        if (_within == Within.OpeningQuotes)
        {
            if (next == _quote)
            {
                if (++_quoteRun == 3) (_within, _quoteRun) = (Within.LongString, 0);
                return;
            }
            _within = _quoteRun == 1 ? Within.String : Within.Syntax;
        }
        if (_isEscaped || (next == '\\' && _within is not (Within.Comment or Within.Iri)))
        {
            (_isEscaped, _quoteRun) = (!_isEscaped, 0);
            return;
        }

        _quoteRun = next == _quote ? _quoteRun + 1 : 0;
        switch (_within, next)
        {
            case (Within.Syntax, '[' or '('):
                if (++_depth > _maxDepth) throw limits.Exceeded(Limit.Nesting).At(Position);
                break;
            case (Within.Syntax, ']' or ')'): _depth = Math.Max(0, _depth - 1); break;
            case (Within.Syntax, '#'): _within = Within.Comment; break;
            case (Within.Syntax, '<'): _within = Within.Iri; break;
            case (Within.Syntax, '"' or '\''): (_within, _quote, _quoteRun) = (Within.OpeningQuotes, next, 1); break;
            case (Within.Comment, '\n' or '\r') or (Within.Iri, '>'):
            case (Within.String, _) when next == _quote:
            case (Within.LongString, _) when _quoteRun == 3:
                _within = Within.Syntax;
                break;
        }
    }

    protected override void Dispose(bool disposing)
    {
        _preamble.Dispose();
        base.Dispose(disposing);
    }
}
