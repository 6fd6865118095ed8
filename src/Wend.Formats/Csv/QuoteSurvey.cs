using System.Buffers;
using System.Runtime.CompilerServices;

namespace Wend.Formats.Csv;

/// <summary>Goes through a table to see whether its quotes fit RFC 4180, or that with <c>\"</c> for a quote.</summary>
internal sealed class QuoteSurvey(TableLayout layout, bool withBackslashes)
{
    private readonly SearchValues<byte> _marks = SearchValues.Create([(byte)layout.Separator, .. "\"\\\r\n"u8]);
    private State _state;
    private byte _previous;
    private int _separatorsInLine;
    private bool _spansLines;
    private bool _hasUnevenLine;
    private bool _hasTextAfterQuote;

    private enum State
    {
        BeforeCell,
        InPlainCell,
        InQuotes,
        AfterBackslash,
        AfterQuote,
        AfterQuotedCell,
    }

    public bool HasQuotedCell { get; private set; }

    /// <summary>As in <c>5" disk</c>.</summary>
    public bool HasQuoteInPlainCell { get; private set; }

    /// <summary>Whether a quoted cell spans lines that could each be a row.</summary>
    public bool HasRowsInCell { get; private set; }

    /// <summary>Whether a quoted cell goes on after its closing quote, or has none.</summary>
    public bool HasBrokenCell => _hasTextAfterQuote || _state is State.InQuotes or State.AfterBackslash;

    /// <param name="lines">The next lines.</param>
    /// <param name="doublesQuotes">Whether to turn each <c>\"</c> in quotes into the <c>""</c> of RFC 4180.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pass(Span<byte> lines, bool doublesQuotes = false)
    {
        for (var at = 0; at < lines.Length; at++)
        {
            // Inside a cell, all but a few bytes change nothing.
            if (_state is State.InPlainCell or State.InQuotes && lines[at..].IndexOfAny(_marks) is not 0 and var plain)
            {
                if (plain < 0) return;
                at += plain;
                _previous = lines[at - 1];
            }
            var next = lines[at];
            if (doublesQuotes && _state == State.AfterBackslash && next == '"') lines[at - 1] = next;
            if (next == layout.Separator) _separatorsInLine++;
            _state = After(next);
            if (next == '\r' || (next == '\n' && _previous != '\r')) EndLine();
            _previous = next;
        }
    }

    public QuoteSurvey Finish()
    {
        EndLine();
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private State After(byte next)
    {
        switch (_state)
        {
            case State.InQuotes when next == '"': return State.AfterQuote;
            case State.InQuotes when next == '\\' && withBackslashes: return State.AfterBackslash;
            case State.InQuotes or State.AfterBackslash: return State.InQuotes;
            case State.AfterQuote when next == '"': return State.InQuotes;
            case var _ when next == layout.Separator || next is (byte)'\n' or (byte)'\r': return State.BeforeCell;
            case State.BeforeCell when next == ' ': return State.BeforeCell;
            case State.AfterQuote or State.AfterQuotedCell when next == ' ': return State.AfterQuotedCell;
            case State.BeforeCell when next == '"':
                HasQuotedCell = true;
                return State.InQuotes;
            case State.AfterQuote or State.AfterQuotedCell:
                _hasTextAfterQuote = true;
                return State.InPlainCell;
            default:
                HasQuoteInPlainCell |= next == '"';
                return State.InPlainCell;
        }
    }

    private void EndLine()
    {
        _hasUnevenLine |= _separatorsInLine != layout.Width - 1;
        _separatorsInLine = 0;
        if (_state == State.InQuotes)
        {
            _spansLines = true;
            return;
        }
        HasRowsInCell |= _spansLines && !_hasUnevenLine;
        (_spansLines, _hasUnevenLine) = (false, false);
    }
}
