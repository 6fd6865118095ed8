using System.Text;
using nietras.SeparatedValues;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Formats.Csv;

/// <summary>The rows of a delimited file as people save them, without title or blank rows, and with quoting checked.</summary>
internal sealed class TableReader : IDisposable
{
    private const int BufferLength = 64 * 1024;

    private readonly TableLayout _layout;
    private readonly TableText _text;
    private SepReader _rows;
    private Quoting _quoting;
    private char[] _unquoted = [];

    // Counted here, as Sep misnumbers the first row of a file that it is told has no header.
    private long _nextLine;

    public TableReader(Stream text, TableLayout layout, long firstLine = 1)
    {
        (_layout, _text, _nextLine) = (layout, new TableText(text, layout), firstLine);
        _rows = Open(_text.BeforeQuotes(), Quoting.None);
    }

    /// <summary>Where the current row starts.</summary>
    public long Line { get; private set; }

    public int CellCount => _rows.Current.ColCount;

    /// <summary>A cell of the current row without its quotes, valid until the next cell is read.</summary>
    public ReadOnlySpan<char> this[int column]
    {
        get
        {
            var cell = _rows.Current[column].Span;
            return _quoting != Quoting.None && cell.Contains('"') ? Unquote(cell, column) : cell;
        }
    }

    public bool MoveNext()
    {
        while (ReadRow())
        {
            if (Line < _layout.FirstLine) continue;
            for (var column = 0; column < CellCount; column++)
            {
                if (!this[column].IsWhiteSpace()) return true;
            }
        }
        return false;
    }

    /// <summary>The current row's cells, trimmed.</summary>
    public string[] Cells() => [.. Enumerable.Range(0, CellCount).Select(column => this[column].Trim().ToString())];

    /// <summary>A refusal placed at a cell of the current row.</summary>
    public ProblemException Refuse(string message, int column)
    {
        var row = _rows.Current;
        var offset = 0;
        for (var before = 0; before < Math.Min(column, row.ColCount); before++) offset += row[before].Span.Length + 1;
        var passed = Encoding.UTF8.GetBytes(row.Span[..Math.Min(offset, row.Span.Length)].ToString());
        return ProblemException.BadInput(message, new TextPosition(Line, 1).After(passed));
    }

    public void Dispose()
    {
        _rows.Dispose();
        _text.Dispose();
    }

    private bool ReadRow()
    {
        try
        {
            while (!_rows.MoveNext())
            {
                if (_text.Rest() is not var (blocks, quoting)) return false;
                var rest = Open(blocks, quoting);
                _rows.Dispose();
                (_rows, _quoting) = (rest, quoting);
            }
            (Line, _nextLine) = (_nextLine, _nextLine + 1 + _rows.Current.Span.Count('\n'));
            return true;
        }
        catch (NotSupportedException)
        {
            throw RowTooLong();
        }
    }

    private SepReader Open(IEnumerable<ReadOnlyMemory<byte>> blocks, Quoting quoting)
    {
        var options = new SepReaderOptions(new Sep(_layout.Separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = quoting == Quoting.None,
        };
        try
        {
            return options.From(new StreamReader(
                new BlockStream(blocks), new UTF8Encoding(false), detectEncodingFromByteOrderMarks: false, BufferLength));
        }
        catch (NotSupportedException)
        {
            throw RowTooLong();
        }
    }

    private ProblemException RowTooLong() =>
        ProblemException.BadInput(
            "this row is over 16 million characters long; is a quote left open?", new TextPosition(_nextLine, 1));

    // Sep lets any quote start or end a quoted stretch, so a stray one would silently swallow the cells after it.
    private ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell, int column)
    {
        var trimmed = cell.Trim(' ');
        if (trimmed[0] != '"')
        {
            return cell.ContainsAny(_layout.Separator, '\n', '\r')
                ? throw Refuse(
                    "a quote inside a cell that is not itself quoted; put the cell in quotes and double the inner one", column)
                : cell;
        }

        if (_unquoted.Length < trimmed.Length) _unquoted = new char[trimmed.Length * 2];
        var length = 0;
        for (var at = 1; at < trimmed.Length; at++)
        {
            if (trimmed[at] == '"')
            {
                if (at == trimmed.Length - 1) return _unquoted.AsSpan(0, length);
                if (trimmed[++at] != '"')
                {
                    throw Refuse("text follows the closing quote of a cell; a quote inside quotes must be doubled", column);
                }
            }
            else if (trimmed[at..] is ['\r', '\n', ..] || (_quoting == Quoting.Backslash && trimmed[at..] is ['\\', '\\', ..]))
            {
                at++;
            }
            _unquoted[length++] = trimmed[at];
        }
        throw Refuse("this quote is never closed", column);
    }
}
