using System.Text;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.Csv;

/// <summary>Reads an edge list: the columns source, label, target or source, target, with or without a header.</summary>
internal sealed class EdgesSource
{
    private const int NoColumn = -1;

    private readonly EdgeListBuilder _edges = new();
    private readonly NameTable _labels = new();
    private byte[] _scratch = [];
    private int _width;
    private (int Source, int Label, int Target) _columns;

    private static ReadOnlySpan<byte> UsualLabel => "edge"u8;

    public static EdgeList Read(Utf8Stream text, ReadContext context)
    {
        using var window = new TextWindow(text);
        var (layout, source) = (TableLayout.Of(window, context, usualSeparator: ','), new EdgesSource());
        var plain = new PlainRows(window, (byte)layout.Separator);
        if (layout.FirstLine == 1) source.ReadAll(plain);
        using var table = new TableReader(plain.Rest(), layout, plain.NextLine);
        source.ReadAll(table);
        return source._edges.Build();
    }

    private static int Find(string[] cells, params string[] names) =>
        Array.FindIndex(cells, cell => names.Contains(cell, StringComparer.OrdinalIgnoreCase));

    private static ReadOnlySpan<char> Cell(TableReader table, int column)
    {
        var cell = column < table.CellCount ? table[column].Trim() : [];
        return cell.IsEmpty ? throw table.Refuse($"cell {column + 1} of this edge is empty", column) : cell;
    }

    /// <summary>Takes the columns from the first row, and tells whether that is a header.</summary>
    private bool LearnColumns(string[] first)
    {
        _width = Array.FindLastIndex(first, cell => cell.Length > 0) + 1;
        var (source, target) = (Find(first, "source", "src", "from", "subject"), Find(first, "target", "dst", "to", "object"));
        var isHeader = source >= 0 && target >= 0;
        if (!isHeader) (source, target) = (0, _width - 1);
        _columns = (source, _width == 3 ? 3 - source - target : NoColumn, target);
        return isHeader;
    }

    private void ReadAll(PlainRows rows)
    {
        if (!rows.MoveNext()) return;
        var isHeader =
            LearnColumns([.. Enumerable.Range(0, rows.CellCount).Select(column => Encoding.UTF8.GetString(rows[column]))]);
        for (var hasRow = !isHeader || rows.MoveNext(); hasRow; hasRow = rows.MoveNext())
        {
            _edges.AddNode(rows[_columns.Source]);
            _edges.AddNode(rows[_columns.Target]);
            _edges.EndEdge(LabelNamed(_columns.Label == NoColumn ? UsualLabel : rows[_columns.Label]));
        }
    }

    private void ReadAll(TableReader table)
    {
        if (!table.MoveNext()) return;
        var isHeader = _width == 0 && LearnColumns(table.Cells());
        if (_width is not (2 or 3)) throw table.Refuse($"an edge list has 2 or 3 columns, and this row has {_width}", 0);
        for (var hasRow = !isHeader || table.MoveNext(); hasRow; hasRow = table.MoveNext())
        {
            for (var column = _width; column < table.CellCount; column++)
            {
                if (!table[column].IsWhiteSpace())
                {
                    throw table.Refuse($"this row has more than the first row's {_width} cells", column);
                }
            }

            _edges.AddNode(Encoded(Cell(table, _columns.Source)));
            _edges.AddNode(Encoded(Cell(table, _columns.Target)));
            _edges.EndEdge(LabelNamed(_columns.Label == NoColumn ? UsualLabel : Encoded(Cell(table, _columns.Label))));
        }
    }

    private ReadOnlySpan<byte> Encoded(ReadOnlySpan<char> text)
    {
        if (_scratch.Length < text.Length * 3) _scratch = new byte[text.Length * 3];
        return _scratch.AsSpan(0, Encoding.UTF8.GetBytes(text, _scratch));
    }

    // The two tables give the same numbers, as both count in order of arrival.
    private int LabelNamed(ReadOnlySpan<byte> name) => _labels.Intern(name) is var label && label < _edges.Labels.Count
        ? label
        : _edges.Labels.Intern(Label.Predicate(Encoding.UTF8.GetString(name)));
}
