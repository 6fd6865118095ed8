using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using Wend.Formats.Text;

namespace Wend.Formats.Csv;

/// <summary>
/// Makes a plain table of an edge list as SNAP, KONECT and NetworkX write them: comments become blank lines, so that errors keep
/// their line numbers, and where spaces separate, each run of them becomes one.
/// </summary>
internal sealed partial class EdgeLines : IDisposable
{
    private readonly LineBlocks _lines;
    private readonly ArrayBufferWriter<byte> _tidied = new();
    private readonly TableLayout _layout;
    private bool _isInQuotes;

    public EdgeLines(Stream text)
    {
        _lines = new LineBlocks(text);
        _lines.MoveNext();

        // A line such as "#a,b" has no say in the layout, unless all are like it.
        var start = Encoding.UTF8.GetString(_lines.Block.Span);
        var sample = PossibleComment().Replace(start, "$1");
        if (string.IsNullOrWhiteSpace(sample)) sample = SureComment().Replace(start, "");

        _layout = TableLayout.Detect(sample, usualSeparator: ',');
        IsSpaced = _layout.UsuallyFilled < 2 || NetworkXStart().IsMatch(sample);
        if (IsSpaced) _layout = TableLayout.Detect(string.Join('\n', sample.Split('\n', '\r').Select(SingleSpaced)), ' ');
    }

    public bool IsSpaced { get; }

    public char Separator => _layout.Separator;

    public IEnumerable<ReadOnlyMemory<byte>> Blocks()
    {
        do
        {
            yield return IsTidy(_lines.Block.Span) ? _lines.Block : Tidied(_lines.Block.Span);
        }
        while (_lines.MoveNext());
    }

    public void Dispose() => _lines.Dispose();

    private static string SingleSpaced(string line) => SpacesOrQuoted().Replace(Trailer().Replace(line, ""), "$1 ").Trim();

    private bool IsTidy(ReadOnlySpan<byte> lines) => IsSpaced
        ? !lines.ContainsAny("#%\"{\t"u8) && lines is not [(byte)' ', ..]
            && lines.IndexOf("  "u8) < 0 && lines.IndexOf("\n "u8) < 0 && lines.IndexOf("\r "u8) < 0
        : !lines.ContainsAny("#%\""u8);

    private ReadOnlyMemory<byte> Tidied(ReadOnlySpan<byte> lines)
    {
        _tidied.ResetWrittenCount();
        while (!lines.IsEmpty)
        {
            var end = lines.IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var lineBreak ? lineBreak : lines.Length;
            AddLine(lines[..end]);
            var next = Math.Min(end + 1, lines.Length);
            _tidied.Write(lines[end..next]);
            lines = lines[next..];
        }
        return _tidied.WrittenMemory;
    }

    private void AddLine(ReadOnlySpan<byte> line)
    {
        if (IsSpaced && !_isInQuotes && !IsTidy(line)) line = Encoding.UTF8.GetBytes(SingleSpaced(Encoding.UTF8.GetString(line)));
        if (!_isInQuotes && IsComment(line.TrimStart((byte)' '))) return;
        _tidied.Write(line);

        // Where white space separates, a lone quote is more likely text than the start of a name that spans lines.
        if (_layout is { HasQuoting: true, Separator: not ('\t' or ' ') }) _isInQuotes ^= line.Count((byte)'"') % 2 == 1;
    }

    private bool IsComment(ReadOnlySpan<byte> line) =>
        line is [(byte)'#' or (byte)'%', .. var rest] && (rest is [(byte)' ', ..] || !FitsColumns(line));

    private bool FitsColumns(ReadOnlySpan<byte> line)
    {
        var (cellCount, isInQuotes) = (1, false);
        foreach (var character in line)
        {
            isInQuotes ^= character == '"';
            if (character == Separator && !isInQuotes) cellCount++;
        }
        return cellCount == _layout.Width && cellCount > 1;
    }

    /// <summary>Or a quoted cell, whose lines are none.</summary>
    [GeneratedRegex("""(?<![^\r\n,;|])("[^"]*")|(?<![^\r\n]) *[#%][^\r\n]*""")]
    private static partial Regex PossibleComment();

    [GeneratedRegex(@"(?<![^\r\n]) *[#%] [^\r\n]*")]
    private static partial Regex SureComment();

    /// <summary>NetworkX writes an edge's attributes after it, and they may have commas.</summary>
    [GeneratedRegex(@"\A\s*[^\s,;|]+ [^\s,;|]+ \{['}]")]
    private static partial Regex NetworkXStart();

    /// <summary>Those attributes, or a comment after an edge.</summary>
    [GeneratedRegex(@"\s(\{['}]|[#%] ).*")]
    private static partial Regex Trailer();

    [GeneratedRegex("""((?<!\S)"[^"]*")(?:[ \t]+|$)|[ \t]+""")]
    private static partial Regex SpacesOrQuoted();
}
