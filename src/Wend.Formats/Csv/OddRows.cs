using System.Text.RegularExpressions;

namespace Wend.Formats.Csv;

/// <summary>
/// Warns of the rows that spreadsheets add to a table, and that would pass for data: a second header, units, and a total.
/// They are still read, since only the file's owner can be sure.
/// </summary>
internal sealed partial class OddRows(string[] header, ReadContext context)
{
    private const int RowsJudged = 20;

    private readonly List<string[]> _firstRows = [];
    private long _firstLine;

    /// <summary>The line of the latest row if that is a total, and otherwise 0.</summary>
    private long _totalLine;

    public void Note(TableReader row)
    {
        _totalLine = _firstRows.Count > 0 && IsTotal(row) ? row.Line : 0;
        if (_firstRows.Count == 0) _firstLine = row.Line;
        if (_firstRows.Count < RowsJudged) _firstRows.Add(row.Cells());
    }

    public void Warn()
    {
        if (KindOfFirstRow() is { } kind) context.Warn($"line {_firstLine} looks like {kind}, but was read as a row");
        if (_totalLine > 0) context.Warn($"line {_totalLine} looks like a total, but was read as a row");
    }

    private static bool IsTotal(TableReader row)
    {
        if (!WordForTotal().IsMatch(row[0])) return false;
        string[] others = [.. row.Cells().Skip(1).Where(cell => cell != "")];
        return others is not [] && others.All(IsNumber);
    }

    private static bool IsNumber(string cell) => Amount().IsMatch(cell);

    private string? KindOfFirstRow()
    {
        if (_firstRows is not [var first, _, ..] || first.Any(IsNumber)) return null;

        int[] filled = [.. Enumerable.Range(0, first.Length).Where(column => first[column] != "")];
        int[] numeric = [.. filled.Where(HasOnlyNumbersBelow)];
        if (filled.Length < header.Length) return numeric.Length == filled.Length ? "units" : null;

        // A group's name stands only above its first column. An index column has no name either, but it comes first.
        var hasGroups = header.Skip(1).Contains("") && first.Distinct().Count() == first.Length;
        var namesNumbers = numeric.Any(column => !WordForMissing().IsMatch(first[column]));
        return hasGroups || namesNumbers ? "a second row of the header" : null;
    }

    private bool HasOnlyNumbersBelow(int column)
    {
        string[] cells = [.. _firstRows.Skip(1).Select(row => row.ElementAtOrDefault(column) ?? "").Where(cell => cell != "")];
        return cells is not [] && cells.All(IsNumber);
    }

    /// <summary>With any grouping, currency or per cent sign.</summary>
    [GeneratedRegex(@"\A[-+(\p{Sc} ]*[.,]?[0-9][0-9.,' ]*([eE][-+]?[0-9]+)?[%)\p{Sc} ]*\z")]
    private static partial Regex Amount();

    [GeneratedRegex(@"\A *((grand )?total[se]?|sum|summe|gesamt|totaal|итого|合計|合计):? *\z", RegexOptions.IgnoreCase)]
    private static partial Regex WordForTotal();

    [GeneratedRegex(@"\A(#?n/?a|nan|null|none|nil|unknown|\\N|\W+)\z", RegexOptions.IgnoreCase)]
    private static partial Regex WordForMissing();
}
