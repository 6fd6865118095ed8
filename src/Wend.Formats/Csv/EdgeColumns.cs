using System.Globalization;

namespace Wend.Formats.Csv;

/// <summary>Which cells of an edge list hold what, as its first row tells.</summary>
/// <param name="Source">The column of the node that an edge leaves.</param>
/// <param name="Label">Null if the edges have the usual label.</param>
/// <param name="Target">The column of the node that it reaches.</param>
/// <param name="Width">How many cells a row may fill, a weight included.</param>
/// <param name="IsHeader">Whether the first row names the columns, and is no edge.</param>
internal readonly record struct EdgeColumns(int Source, int? Label, int Target, int Width, bool IsHeader)
{
    /// <summary>Whether there are two nodes, and it is plain which other column, if any, is the label.</summary>
    public bool AreUsable { get; private init; }

    /// <summary>The names of the columns that are no part of an edge, weights aside.</summary>
    public string[] PassedOver { get; private init; } = [];

    public static EdgeColumns Of(string[] first)
    {
        var width = Array.FindLastIndex(first, cell => cell.Length > 0) + 1;
        var (source, target) = (Find(first, "source", "src", "from", "subject"), Find(first, "target", "dst", "to", "object"));
        if (source < 0 || target < 0)
        {
            return new(0, width == 3 ? 1 : null, width - 1, width, IsHeader: false) { AreUsable = width is 2 or 3 };
        }

        int[] others = [.. Enumerable.Range(0, width).Except([source, target, Find(first, "weight")])];
        var label = others is [var only] ? only : Find(first, "label", "predicate", "relation");
        return new(source, label < 0 ? null : label, target, width, IsHeader: true)
        {
            AreUsable = others is [] || label >= 0,
            PassedOver = [.. others.Except([label]).Select(column => first[column])],
        };
    }

    /// <summary>Whether a first row that is read as source, label and target is likelier to end in a weight.</summary>
    public static bool LooksWeighted(string[] first, bool isSpaced) => first is [_, _, var last]
        && (last.Equals("weight", StringComparison.OrdinalIgnoreCase)
            || (first.All(IsNumber) && (isSpaced || last.Contains('.'))));

    private static bool IsNumber(string cell) => double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    private static int Find(string[] cells, params string[] names) =>
        Array.FindIndex(cells, cell => names.Contains(cell, StringComparer.OrdinalIgnoreCase));
}
