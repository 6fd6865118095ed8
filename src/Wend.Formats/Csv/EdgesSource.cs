using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.Csv;

/// <summary>Reads an edge list: the columns source, label, target or source, target, with or without a header.</summary>
internal sealed class EdgesSource(TableReader table)
{
    private const string UsualLabel = "edge";
    private const int NoColumn = -1;

    private readonly EdgeListBuilder _edges = new();
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _labels =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    public static EdgeList Read(Utf8Stream text, ReadContext context)
    {
        using var table = new TableReader(text, context, usualSeparator: ',');
        return new EdgesSource(table).ReadAll();
    }

    private static int Find(string[] cells, params string[] names) =>
        Array.FindIndex(cells, cell => names.Contains(cell, StringComparer.OrdinalIgnoreCase));

    private EdgeList ReadAll()
    {
        if (!table.MoveNext()) return _edges.Build();

        var first = table.Cells();
        var width = Array.FindLastIndex(first, cell => cell.Length > 0) + 1;
        if (width is not (2 or 3)) throw table.Refuse($"an edge list has 2 or 3 columns, and this row has {width}", 0);

        var (source, target) = (Find(first, "source", "src", "from", "subject"), Find(first, "target", "dst", "to", "object"));
        var hasHeader = source >= 0 && target >= 0;
        if (!hasHeader) (source, target) = (0, width - 1);
        var label = width == 3 ? 3 - source - target : NoColumn;

        for (var hasRow = !hasHeader || table.MoveNext(); hasRow; hasRow = table.MoveNext())
        {
            for (var column = width; column < table.CellCount; column++)
            {
                if (!table[column].IsWhiteSpace())
                {
                    throw table.Refuse($"this row has more than the first row's {width} cells", column);
                }
            }
            _edges.AddNode(Cell(source));
            _edges.AddNode(Cell(target));
            _edges.EndEdge(LabelNamed(label == NoColumn ? UsualLabel : Cell(label)));
        }
        return _edges.Build();
    }

    private ReadOnlySpan<char> Cell(int column)
    {
        var cell = column < table.CellCount ? table[column].Trim() : [];
        return cell.IsEmpty ? throw table.Refuse($"cell {column + 1} of this edge is empty", column) : cell;
    }

    private int LabelNamed(ReadOnlySpan<char> name) =>
        _labels.TryGetValue(name, out var label) ? label : _labels[name] = _edges.Labels.Intern(Label.Predicate(name.ToString()));
}
