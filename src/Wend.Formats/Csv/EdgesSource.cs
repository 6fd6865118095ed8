using System.Text;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.Csv;

/// <summary>Reads an edge list: the columns source, label, target or source, target, with or without a header.</summary>
internal sealed class EdgesSource(ReadContext context, bool isSpaced)
{
    private readonly EdgeListBuilder _edges = new();
    private readonly NameTable _labels = new();
    private byte[] _scratch = [];
    private EdgeColumns _columns;

    private static ReadOnlySpan<byte> UsualLabel => "edge"u8;

    public static EdgeList Read(Utf8Stream text, ReadContext context)
    {
        using var lines = new EdgeLines(text);
        using var tidied = new BlockStream(lines.Blocks());
        using var window = new TextWindow(tidied);
        var (layout, source) = (TableLayout.Of(window, context, lines.Separator), new EdgesSource(context, lines.IsSpaced));
        var plain = new PlainRows(window, (byte)layout.Separator);
        if (!layout.HasTitle && !window.Span.StartsWith("sep="u8)) source.ReadAll(plain);
        using var table = new TableReader(plain.Rest(), layout, plain.NextLine);
        source.ReadAll(table);
        return source._edges.Build();
    }

    private static ReadOnlySpan<char> Cell(TableReader table, int column)
    {
        var cell = column < table.CellCount ? table[column].Trim() : [];
        return cell.IsEmpty ? throw table.Refuse($"cell {column + 1} of this edge is empty", column) : cell;
    }

    /// <summary>Takes the columns from the first row, and tells whether that is a header.</summary>
    private bool LearnColumns(string[] first)
    {
        _columns = EdgeColumns.Of(first);
        if (!_columns.IsHeader && EdgeColumns.LooksWeighted(first, isSpaced))
        {
            context.Warn("its columns are read as source, label and target; if the last is a weight, head them "
                + "source, target and weight");
        }
        if (_columns is { AreUsable: true, PassedOver: not [] })
        {
            context.Warn($"these columns are no part of an edge, and were left out: {string.Join(", ", _columns.PassedOver)}");
        }
        return _columns.IsHeader;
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
            _edges.EndEdge(LabelNamed(_columns.Label is { } label ? rows[label] : UsualLabel));
        }
    }

    private void ReadAll(TableReader table)
    {
        if (!table.MoveNext()) return;
        var isHeader = _columns.Width == 0 && LearnColumns(table.Cells());
        if (!_columns.AreUsable)
        {
            throw table.Refuse(
                $"an edge list has 2 or 3 columns, and this row has {_columns.Width}; or head them source, label and target", 0);
        }
        for (var hasRow = !isHeader || table.MoveNext(); hasRow; hasRow = table.MoveNext())
        {
            for (var column = _columns.Width; column < table.CellCount; column++)
            {
                if (!table[column].IsWhiteSpace())
                {
                    throw table.Refuse($"this row has more than the first row's {_columns.Width} cells", column);
                }
            }

            _edges.AddNode(Encoded(Cell(table, _columns.Source)));
            _edges.AddNode(Encoded(Cell(table, _columns.Target)));
            _edges.EndEdge(LabelNamed(_columns.Label is { } label ? Encoded(Cell(table, label)) : UsualLabel));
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
