using System.Text;
using System.Text.RegularExpressions;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Formats.Csv;

/// <summary>How a delimited file is laid out, judged from its first rows.</summary>
/// <param name="Separator">The character between cells.</param>
/// <param name="HasQuoting">False if quotes occur only inside cells, as in <c>5" disk</c>, and so are mere text.</param>
/// <param name="FirstLine">The line where the table starts, below any title.</param>
/// <param name="HasTitle">Whether there is text above that line.</param>
internal sealed partial record TableLayout(char Separator, bool HasQuoting, int FirstLine, bool HasTitle)
{
    private const int RowsJudged = 200;

    /// <summary>How many cells the header has, or the first row where there is none.</summary>
    public int Width { get; private init; }

    /// <summary>How many cells most rows fill.</summary>
    public int UsuallyFilled { get; private init; }

    /// <summary>Fills a new window, and judges by what it holds.</summary>
    public static TableLayout Of(TextWindow text, ReadContext context, char usualSeparator)
    {
        text.Slide(0);
        var lastBreak = text.Span.LastIndexOfAny((byte)'\n', (byte)'\r');
        var layout =
            Detect(Encoding.UTF8.GetString(text.IsFinal || lastBreak < 0 ? text.Span : text.Span[..lastBreak]), usualSeparator);
        if (layout.HasTitle) context.Warn($"the text above line {layout.FirstLine} was taken for a title and left out");
        return layout;
    }

    /// <param name="sample">The start of the file, ending at a line break or at the end of the file.</param>
    /// <param name="usualSeparator">The one to prefer where several fit equally well.</param>
    public static TableLayout Detect(string sample, char usualSeparator)
    {
        // Excel's way to name the separator.
        var isNamed = sample is ['s', 'e', 'p', '=', _, '\r' or '\n', ..];
        char[] candidates = isNamed ? [sample[4]] : [usualSeparator, ',', ';', '\t', '|'];
        var best = candidates.Distinct().Select(separator => new Reading(sample, separator, skipsFirstLine: isNamed))
            .MaxBy(reading => reading.Fit)!;

        // These are the ones that Sep refuses.
        if (best.Separator is < ' ' and not '\t' or > '~' or '"' or '#')
        {
            throw ProblemException.BadInput("this separator cannot be used", new(1, 5));
        }

        var titleRows = best.Width < 2 ? 0 : CountTitleRows(best.Rows, best.Width);
        var firstLine = titleRows < best.Rows.Count ? best.Rows[titleRows].Line : isNamed ? 2 : 1;
        return new TableLayout(best.Separator, best.HasQuoting, firstLine, HasTitle: titleRows > 0)
        {
            Width = best.Rows.ElementAtOrDefault(titleRows).Cells,
            UsuallyFilled = Commonest(best.Rows.Select(row => row.Filled)).Key,
        };
    }

    private static KeyValuePair<int, int> Commonest(IEnumerable<int> numbers) =>
        numbers.CountBy(number => number).DefaultIfEmpty().MaxBy(count => (count.Value, count.Key));

    // A title fills only the first cell, or else fills few and is set apart by a blank line.
    private static int CountTitleRows(List<SampleRow> rows, int width)
    {
        var header = rows.FindIndex(row => row.Filled > 1 || !row.IsFirstFilled);
        if (header < 0) return 0;
        for (var above = header; above + 1 < rows.Count && rows[above].Filled * 2 <= width; above++)
        {
            if (rows[above + 1].FollowsBlank && rows[above + 1].Filled == width) return above + 1;
        }
        return header;
    }

    [GeneratedRegex("""\G"(?>[^"]+|"")*(" *[\t\r\n]|" *\z|\z)""")]
    private static partial Regex QuotedTsvCell();

    private readonly record struct SampleRow(int Line, int Cells, int Filled, bool IsFirstFilled, bool FollowsBlank);

    /// <summary>The sample's rows that are not blank, as one separator splits them.</summary>
    private sealed class Reading
    {
        private bool _hasQuotedCell;
        private bool _hasStrayQuote;

        public Reading(string sample, char separator, bool skipsFirstLine)
        {
            Separator = separator;
            var followsBlank = false;
            for (int at = 0, line = 1; at < sample.Length && Rows.Count < RowsJudged;)
            {
                var row = ReadRow(sample, ref at, ref line) with { FollowsBlank = followsBlank };
                followsBlank = row.Filled == 0;
                if (row.Filled > 0 && !(skipsFirstLine && row.Line == 1)) Rows.Add(row);
            }

            var (width, agreeing) = Commonest(Rows.Select(row => row.Cells));
            Width = width;

            // A separator that the header lacks is only a character in the data.
            var splitsHeader = Rows.Count > 0
                && (Rows[0].Cells > 1 || agreeing > 1 && Rows.Find(row => row.Cells > 1).Cells == width);
            Fit = width > 1 && splitsHeader ? agreeing * 2 : Rows is [{ Cells: > 1 }, ..] ? 1 : 0;
        }

        public char Separator { get; }

        public List<SampleRow> Rows { get; } = [];

        /// <summary>The commonest number of cells.</summary>
        public int Width { get; }

        public int Fit { get; }

        public bool HasQuoting => _hasQuotedCell || !_hasStrayQuote;

        private SampleRow ReadRow(string text, ref int at, ref int line)
        {
            var row = new SampleRow(line, 0, 0, false, false);
            while (true)
            {
                var start = at;
                SkipCell(text, ref at);
                var cell = text.AsSpan(start..at);
                line += cell.Count('\n');
                var isFilled = cell.Trim() is not ("" or "\"\"");
                row = row with
                {
                    Cells = row.Cells + 1,
                    Filled = row.Filled + (isFilled ? 1 : 0),
                    IsFirstFilled = row.Cells == 0 ? isFilled : row.IsFirstFilled,
                };
                if (at == text.Length || text[at] != Separator) break;
                at++;
            }
            at += text.AsSpan(at).StartsWith("\r\n") ? 2 : 1;
            line++;
            return row;
        }

        private void SkipCell(string text, ref int at)
        {
            while (at < text.Length && text[at] == ' ') at++;
            var isQuoted = at < text.Length && text[at] == '"';
            _hasQuotedCell |= isQuoted;

            // In TSV a quote that does not fit is text, and must not hide the rows after it here either.
            if (isQuoted && Separator == '\t') isQuoted = QuotedTsvCell().IsMatch(text, at);
            for (var isInside = false; at < text.Length
                && (isInside || (text[at] != Separator && text[at] is not ('\r' or '\n'))); at++)
            {
                if (text[at] != '"') continue;
                if (isQuoted) isInside = !isInside;
                else _hasStrayQuote = true;
            }
        }
    }
}
