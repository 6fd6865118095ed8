using Wend.Formats.Text;
using Wend.Graph.Documents;

namespace Wend.Formats.Csv;

/// <summary>Reads CSV or TSV as an array of rows, each an object keyed by the header.</summary>
internal static class CsvSource
{
    public static Document Read(Utf8Stream text, ReadContext context, char usualSeparator)
    {
        using var window = new TextWindow(text);
        var layout = TableLayout.Of(window, context, usualSeparator);
        using var table = new TableReader(window.StreamFrom(0), layout);
        var tree = new DataTree(context, itemLabel: "row");
        tree.StartArray();
        if (table.MoveNext())
        {
            var header = table.Cells();

            // Columns that share a name are an array under that key, so that each cell keeps an id of its own.
            Heading[] headings = [.. Enumerable.Range(0, header.Length)
                .GroupBy(column => header[column].Length > 0 ? header[column] : $"column{column + 1}")
                .Select(group => new Heading(group.Key, [.. group]))];
            var oddRows = new OddRows(header, context);
            while (table.MoveNext())
            {
                for (var column = header.Length; column < table.CellCount; column++)
                {
                    if (!table[column].IsWhiteSpace())
                    {
                        throw table.Refuse($"this row has more cells than the header's {header.Length}", column);
                    }
                }
                AddRow(tree, table, headings);
                oddRows.Note(table);
            }
            oddRows.Warn();
        }
        tree.End();
        return tree.Finish();
    }

    // A short row must take no time with the header's length, so both loops stop at its last cell.
    private static void AddRow(DataTree tree, TableReader table, Heading[] headings)
    {
        tree.MoveTo(table.Line);
        tree.StartObject();
        foreach (var heading in headings)
        {
            var columns = heading.Columns;
            if (columns[0] >= table.CellCount) break;
            if (columns.Length > 1)
            {
                tree.AddKey(heading.KeyIn(tree));
                tree.StartArray();
            }
            foreach (var column in columns)
            {
                if (column >= table.CellCount) break;
                var cell = table[column];
                if (cell.IsWhiteSpace()) continue;
                if (columns.Length == 1) tree.AddKey(heading.KeyIn(tree));
                tree.AddScalar(NodeKind.String, cell);
            }
            if (columns.Length > 1) tree.End();
        }
        tree.End();
    }

    private sealed class Heading(string name, int[] columns)
    {
        private DataTree.Key? _key;

        /// <summary>In ascending order.</summary>
        public int[] Columns => columns;

        public DataTree.Key KeyIn(DataTree tree) => _key ??= tree.KeyNamed(name);
    }
}
