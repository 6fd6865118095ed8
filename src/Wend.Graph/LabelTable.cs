using System.Collections.Immutable;
using Wend.Graph.Collections;

namespace Wend.Graph;

/// <summary>Numbers labels in order of arrival. One thread adds; any thread may read the numbers it was given.</summary>
internal sealed class LabelTable
{
    private const int MostLists = 4096;

    private readonly Dictionary<Label, int> _numbers = [];
    private Dictionary<int[], (int[] Numbers, Label[] Labels)>? _lists;
    private volatile Label[] _labels = new Label[16];
    private volatile int _count;
    private readonly Stack<int> _gaps = [];

    // In a table that has had gaps, its labels without them. There may be far fewer of those than of numbers.
    private volatile ImmutableList<Label>? _withoutGaps;

    /// <summary>Stands for each number that has no label. No step matches it.</summary>
    public static Label Vacant { get; } = Label.Hidden("\0");

    public int Count => _count;

    public IEnumerable<Label> Items => _withoutGaps ?? Enumerable.Range(0, _count).Select(number => this[number]);

    public Label this[int number] => _labels[number];

    /// <summary>A table in which labels have the numbers that they have in a list. New ones take the vacant numbers.</summary>
    public static LabelTable Of(Label[] labels)
    {
        var table = new LabelTable { _labels = [.. labels, Vacant], _count = labels.Length };
        foreach (var (number, label) in labels.Index().Reverse())
        {
            if (label == Vacant) table._gaps.Push(number);
            else table._numbers.Add(label, number);
        }
        if (table._gaps.Count > 0) table._withoutGaps = [.. labels.Where(label => label != Vacant)];
        return table;
    }

    public int Intern(Label label)
    {
        if (_numbers.TryGetValue(label, out var number)) return number;
        number = _gaps.TryPop(out var gap) ? gap : _count;
        var labels = _labels;
        if (number == labels.Length) Array.Resize(ref labels, number * 2);
        labels[number] = label;
        _labels = labels;
        _numbers.Add(label, number);
        _withoutGaps = _withoutGaps?.Add(label);
        _count = Math.Max(_count, number + 1);
        return number;
    }

    public int[] InternAll(Label[] labels) => Array.ConvertAll(labels, Intern);

    /// <summary>
    /// Numbers a document's labels, and gives this table's own objects for them. Documents of one sort mostly have the same list,
    /// and sharing it halves the size of a small one.
    /// </summary>
    public (int[] Numbers, Label[] Labels) Share(Label[] labels)
    {
        var numbers = InternAll(labels);
        if (_lists is null or { Count: >= MostLists }) _lists = new(SequenceComparer.Instance);
        return _lists.TryGetValue(numbers, out var known)
            ? known
            : _lists[numbers] = (numbers, Array.ConvertAll(numbers, number => this[number]));
    }

    public Label[] ToArray()
    {
        var count = _count;
        return _labels[..count];
    }
}
